import { groupBy } from "../../model/group.ts";
import { localDay } from "../../model/time-zone.ts";
import type { Lens } from "../../store/access/lens.ts";
import { type ActionRecord, LATEST_ACTIONS, versionsOf } from "../../store/actions.ts";
import { type Reader, sqlText, sqlTexts } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import { earlierVersions, laterVersions } from "../../store/lineage.ts";
import { cachedCounter } from "../measures/cache/counter.ts";
import type { StatusRecord } from "../measures/counter.ts";
import { readFindingRecords, shownFinding } from "../queries/findings.ts";
import { scopeOf } from "../queries/scope.ts";
import type { Paging } from "../queries/shapes.ts";
import { recurrenceOf } from "./recurrence.ts";
import {
  ACTION_STATES,
  type Action,
  type ActionFilter,
  type ActionList,
  type ActionPage,
  type ActionState,
  type ActionVersion,
} from "./shapes.ts";

export const stateOf = ({ closed_on, due }: Pick<ActionRecord, "closed_on" | "due">, today: string): ActionState =>
  closed_on ? "closed" : due < today ? "overdue" : "open";

/** Each action's findings. One that a recheck replaced gives way to those that count in its place. */
export async function findingsOfActions(sql: Reader, actions: ActionRecord[]): Promise<StatusRecord[][]> {
  const ids = [...new Set(actions.flatMap(({ findings }) => findings))];
  if (ids.length === 0) return actions.map(() => []);
  const pairs = await sql.rows<{ id: string; version: string }>(laterVersions("finding", "SELECT unnest($ids)"), {
    ids,
  });
  const records = await readFindingRecords(sql, [...new Set(pairs.map(({ version }) => version))]);
  const byId = new Map(records.map((record) => [record.id, record]));
  const versions = groupBy(pairs, ({ id }) => id);
  function today(id: string): StatusRecord[] {
    const all = (versions.get(id) ?? []).flatMap(({ version }) => byId.get(version) ?? []);
    const current = all.filter(({ state }) => state === "current");
    return current.length > 0 ? current : all.filter((record) => record.id === id);
  }
  return actions.map(({ findings }) =>
    [...new Set(findings.flatMap(today))].sort((a, b) => a.start.localeCompare(b.start)),
  );
}

const shownVersion = (lens: Lens, record: ActionRecord): ActionVersion => ({
  ...record,
  description: lens.personal(record.description),
  owner: lens.personal(record.owner),
  closure: lens.personal(record.closure),
  recorded_by: lens.personal(record.recorded_by),
});

async function shownActions(store: Store, lens: Lens, zone: string, records: ActionRecord[]): Promise<Action[]> {
  const [tied, counter] = await Promise.all([findingsOfActions(store, records), cachedCounter(store)]);
  return Promise.all(
    records.map(async (record, i) => ({
      ...shownVersion(lens, record),
      state: stateOf(record, localDay(zone, Date.now())),
      tied: tied[i].map((finding) => shownFinding(lens, finding)),
      recurrence: await recurrenceOf(counter, lens, zone, tied[i], record.closed_on),
    })),
  );
}

const tiedTo = (findings: string): string =>
  `id IN (SELECT id FROM (SELECT id, unnest(findings) AS finding FROM latest) WHERE finding IN (${findings}))`;

/** Open ones by their due date, and then closed ones, the latest first. */
export async function listActions(store: Store, lens: Lens, options: ActionFilter & Paging = {}): Promise<ActionList> {
  const { state, driver, finding, limit = 50, offset = 0 } = options;
  const { zone, drivers } = (await scopeOf(store, lens, { driver })).selection;
  const conditions = [
    drivers && tiedTo(`SELECT id FROM finding_records WHERE driver IN ${sqlTexts(drivers)}`),
    finding && tiedTo(`SELECT version FROM (${earlierVersions("finding", `SELECT ${sqlText(finding)}`)})`),
  ];
  const chosen = `WITH latest AS (${LATEST_ACTIONS})
    SELECT *, CASE WHEN closed_on IS NOT NULL THEN 'closed' WHEN due < $today THEN 'overdue' ELSE 'open' END AS state
    FROM latest WHERE ${conditions.filter(Boolean).join(" AND ") || "true"}`;
  const wanted = state?.split(",") ?? ACTION_STATES;
  const [{ counts, records }] = await store.rows<{ counts: ActionList["states"]; records: ActionRecord[] | null }>(
    `WITH chosen AS MATERIALIZED (${chosen})
     SELECT { ${ACTION_STATES.map((it) => `${it}: count(*) FILTER (state = '${it}')`)} } AS counts,
       (SELECT list(it ORDER BY closed_on DESC NULLS FIRST, due, seq) FROM (FROM chosen WHERE state IN ${sqlTexts(wanted)}
        ORDER BY closed_on DESC NULLS FIRST, due, seq LIMIT ${limit} OFFSET ${offset}) it) AS records
     FROM chosen`,
    { today: localDay(zone, Date.now()) },
  );
  return {
    total: ACTION_STATES.reduce((sum, it) => sum + (wanted.includes(it) ? counts[it] : 0), 0),
    states: counts,
    items: records ? await shownActions(store, lens, zone, records) : [],
  };
}

export async function readAction(store: Store, lens: Lens, id: string): Promise<ActionPage | undefined> {
  const [versions, { selection }] = await Promise.all([versionsOf(store, id), scopeOf(store, lens)]);
  if (versions.length === 0) return undefined;
  const [action] = await shownActions(store, lens, selection.zone, versions.slice(-1));
  return { ...action, history: versions.map((version) => shownVersion(lens, version)) };
}
