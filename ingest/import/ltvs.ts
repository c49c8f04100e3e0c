/** Adif's list of LTVs, with what its owner should know before relying on it. */
import type { Ltv } from "../../model/ltv.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { type LtvOptions, readLtvList } from "../reference/ltvs.ts";
import { unreadRemarks } from "./sources.ts";

export async function importLtvs(
  bytes: Uint8Array,
  file: string,
  options: LtvOptions,
): Promise<{ ltvs: Ltv[]; remarks: Sentence[] }> {
  const { ltvs, list } = await readLtvList(bytes, file, options);
  const about = (some: Ltv[], say: (values: { count: number }) => Sentence): Sentence[] =>
    some.length > 0 ? [say({ count: some.length })] : [];
  const remarks = [
    phrase("{count} LTV(s).", "LTV leídas: {count}.", { count: ltvs.length }),
    ...about(
      ltvs.filter((ltv) => !ltv.valid_from),
      (values) =>
        phrase(
          "{count} with no start, and so on every past run too; give the list's --date.",
          "Sin fecha de inicio, y por tanto aplicables también a todas las circulaciones pasadas: {count}. Indique la fecha de la lista.",
          values,
        ),
    ),
    ...about(
      ltvs.filter((ltv) => !ltv.line),
      (values) =>
        phrase(
          "{count} with no line, and so on every line; give --id.",
          "Sin línea, y por tanto aplicables a todas: {count}. Indique su línea.",
          values,
        ),
    ),
    ...about(
      ltvs.filter((ltv) => ltv.condition),
      (values) =>
        phrase(
          "{count} with a condition, under which an excess is only an advisory; empty that cell where it exempts no train.",
          "Con una condición, bajo la cual un exceso solo da un aviso: {count}. Borre la condición si no exime a ningún tren.",
          values,
        ),
    ),
    ...unreadRemarks(list.unread),
  ];
  return { ltvs, remarks };
}
