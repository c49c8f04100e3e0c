/** Saved cases, as a user may see them. */
import { groupBy } from "../../model/group.ts";
import type { Lens } from "../../store/access/lens.ts";
import { type CaseEntry, conclusionOf, entriesOf, standingNotes } from "../../store/cases.ts";
import type { Store } from "../../store/core/store.ts";
import { currentVersions } from "../../store/lineage.ts";
import { readRunSummaries } from "../queries/runs.ts";
import type { Page, Paging } from "../queries/shapes.ts";
import type { Case, ListedCase } from "./shapes.ts";

function caseOf(lens: Lens, entries: CaseEntry[]): Case {
  const written = ({ text, recorded_by, recorded_at }: CaseEntry) => ({
    text: lens.personal(text),
    by: lens.personal(recorded_by),
    at: recorded_at,
  });
  const saved = entries.findLast(({ entry }) => entry === "saved") as CaseEntry;
  const conclusion = conclusionOf(entries);
  const notes = standingNotes(entries).map((note) => ({
    seq: note.seq,
    time: note.moment as string,
    ...written(note),
  }));
  return {
    id: saved.id,
    title: lens.personal(saved.text),
    incident: JSON.parse(saved.incident as string),
    opened_by: lens.personal(entries[0].recorded_by),
    opened_at: entries[0].recorded_at,
    notes: notes.sort((a, b) => Date.parse(a.time) - Date.parse(b.time)),
    conclusion: conclusion ? written(conclusion) : null,
    history: entries.map((it) => ({ seq: it.seq, entry: it.entry, ...written(it) })),
  };
}

export async function readCase(store: Store, lens: Lens, id: string): Promise<Case | undefined> {
  const entries = await entriesOf(store, [id]);
  return entries.length > 0 ? caseOf(lens, entries) : undefined;
}

/** The newest first. */
export async function listCases(
  store: Store,
  lens: Lens,
  { limit = 50, offset = 0 }: Paging,
): Promise<Page<ListedCase>> {
  const all = await store.rows<{ id: string }>("SELECT id FROM case_entries GROUP BY id ORDER BY min(seq) DESC");
  const ids = all.slice(offset, offset + limit).map(({ id }) => id);
  if (ids.length === 0) return { total: all.length, items: [] };
  const cases = [...groupBy(await entriesOf(store, ids), ({ id }) => id).values()].map((it) => caseOf(lens, it));
  const versions = await store.rows<{ id: string; version: string }>(currentVersions("run", "SELECT unnest($runs)"), {
    runs: cases.map(({ incident }) => incident.run),
  });
  const runs = await readRunSummaries(
    store,
    lens,
    versions.map(({ version }) => version),
  );
  const items = cases.reverse().map(({ history, notes, ...rest }) => {
    const version = versions.find(({ id }) => id === rest.incident.run)?.version;
    return { ...rest, notes: notes.length, run: runs.find(({ id }) => id === version) ?? null };
  });
  return { total: all.length, items };
}
