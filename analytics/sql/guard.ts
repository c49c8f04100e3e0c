/** Accepts a statement only if every relation and function in DuckDB's own parse of it is on a list. */

import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import { isPlainFunction, TABLE_FUNCTIONS } from "./functions.ts";
import { VIEW_NAMES, type ViewName } from "./views.ts";

interface TreeNode {
  type?: unknown;
  function_name?: string;
  function?: TreeNode;
  table_name?: string;
  schema_name?: string;
  catalog_name?: string;
  query?: TreeNode;
  cte_map?: { map?: { key: string }[] };
  from_table?: TreeNode;
  left?: TreeNode;
  right?: TreeNode;
  source?: TreeNode;
}

interface Parse {
  error_type?: string;
  error_message?: string;
  statements?: TreeNode[];
}

const NAME_THE_VIEWS = phrase("The views are {names}.", "Las vistas son {names}.", { names: VIEW_NAMES.join(", ") });

function nodesOf(tree: object): TreeNode[] {
  const nodes = [tree];
  for (const node of nodes) {
    for (const child of Object.values(node)) if (typeof child === "object" && child !== null) nodes.push(child);
  }
  return nodes;
}

async function parse(sql: Reader, text: string): Promise<TreeNode[]> {
  const [{ tree }] = await sql.rows<{ tree: string }>(
    "SELECT json_serialize_sql($text::VARCHAR, skip_null := true, skip_empty := true)::VARCHAR AS tree",
    { text },
  );
  const { error_type, error_message, statements = [] }: Parse = JSON.parse(tree);
  if (error_type === "parser")
    throw new InputError(
      phrase("The SQL cannot be read: {cause}", "No se entiende la consulta SQL: {cause}", {
        cause: String(error_message),
      }),
      phrase("Check its syntax.", "Compruebe su sintaxis."),
    );
  if (statements.length !== 1) {
    throw new InputError(
      phrase("Only one SELECT statement can be run", "Solo se puede ejecutar una sentencia SELECT"),
      phrase("Queries only read. Give a PIVOT its IN list.", "Las consultas solo leen. Dé a cada PIVOT su lista IN."),
    );
  }
  return nodesOf(statements[0]);
}

/**
 * A WITH name used outside its own scope would mean whatever else bears that name, a catalogue view or a file.
 * So it must be a plain word that nothing else bears.
 */
async function ownNames(sql: Reader, nodes: TreeNode[]): Promise<Set<string>> {
  const names = nodes.flatMap((node) => node.cte_map?.map ?? []).map(({ key }) => key.toLowerCase());
  if (names.length === 0) return new Set();
  const catalogue = await sql.rows<{ name: string }>("SELECT lower(view_name) AS name FROM duckdb_views()");
  const taken = names.find((name) => !/^[\p{L}\d_ ]+$/u.test(name) || catalogue.some((view) => view.name === name));
  if (taken !== undefined)
    throw new InputError(
      phrase('A WITH query cannot be called "{taken}"', "Una consulta WITH no puede llamarse «{taken}»", { taken }),
      phrase("Give it another name.", "Póngale otro nombre."),
    );
  return new Set(names);
}

async function checkFunctions(sql: Reader, nodes: TreeNode[]): Promise<void> {
  const called = nodes
    .filter(({ type }) => type === "FUNCTION" || type === "WINDOW_AGGREGATE")
    .map((node) => String(node.function_name).toLowerCase())
    .filter((name) => !isPlainFunction(name) && !/^(count|count_star|sum|avg|min|max)$/.test(name));
  // Listing DuckDB's functions takes a moment, so the usual aggregates do without it.
  if (called.length === 0) return;
  const aggregates = await sql.rows<{ name: string }>(
    "SELECT DISTINCT function_name AS name FROM duckdb_functions() WHERE function_type = 'aggregate'",
  );
  const refused = called.find((name) => !aggregates.some((aggregate) => aggregate.name === name));
  if (refused) {
    throw new InputError(
      phrase("The function {refused} is not available", "La función {refused} no está disponible", { refused }),
      phrase("Use functions that compute from values.", "Use funciones que calculen a partir de valores."),
    );
  }
}

/** The relations in a FROM clause, down to those that hold no other. Subqueries have FROM clauses of their own. */
function leavesOf(relation: TreeNode = { type: "EMPTY" }): TreeNode[] {
  if (relation.type === "JOIN") return [...leavesOf(relation.left), ...leavesOf(relation.right)];
  return relation.type === "PIVOT" ? leavesOf(relation.source) : [relation];
}

function checkRelation(relation: TreeNode, own: Set<string>): ViewName[] {
  const { type, catalog_name, schema_name, table_name } = relation;
  if (type === "EMPTY" || type === "SUBQUERY" || type === "EXPRESSION_LIST") return [];
  if (type === "SHOW_REF" && relation.query) return [];
  if (type === "TABLE_FUNCTION") {
    const name = String(relation.function?.function_name).toLowerCase();
    if (TABLE_FUNCTIONS.has(name)) return [];
    throw new InputError(
      phrase("The table function {name} is not available", "La función de tabla {name} no está disponible", { name }),
      NAME_THE_VIEWS,
    );
  }
  if (type !== "BASE_TABLE")
    throw new InputError(
      phrase("Only the documented views can be read", "Solo se pueden leer las vistas documentadas"),
      NAME_THE_VIEWS,
    );
  const name = [catalog_name, schema_name, table_name].filter(Boolean).join(".").toLowerCase();
  const views = VIEW_NAMES.filter((view) => view === name);
  if (views.length > 0 || own.has(name)) return views;
  throw new InputError(
    phrase('There is no view called "{name}"', "No hay ninguna vista llamada «{name}»", { name }),
    NAME_THE_VIEWS,
  );
}

/** Gives the views that the statement reads. `sql` is an empty database, used only for its parser and catalogue. */
export async function checkStatement(sql: Reader, text: string): Promise<ViewName[]> {
  const nodes = await parse(sql, text);
  const own = await ownNames(sql, nodes);
  const other = nodes.find(({ type }) => /^(?!SELECT|SET_OPERATION|RECURSIVE_CTE|CTE).*_NODE$/.test(String(type)));
  if (other)
    throw new InputError(
      phrase("Only a SELECT statement can be run", "Solo se pueden ejecutar sentencias SELECT"),
      phrase("Queries only read.", "Las consultas solo leen."),
    );
  const views = nodes.flatMap((node) => leavesOf(node.from_table)).flatMap((leaf) => checkRelation(leaf, own));
  await checkFunctions(sql, nodes);
  return [...new Set(views)];
}
