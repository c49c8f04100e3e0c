import type { VNode } from "preact";
import { MAP_TITLE } from "../../../analytics/charts/map.ts";
import { call } from "../kit/client.ts";
import { say } from "../kit/language.ts";
import { useAnswer } from "../ui/hooks.ts";
import { Card, Failure } from "../ui/layout.tsx";
import { type MapProps, NetworkMap } from "./map.tsx";

/** The map of some stored lines, or of them all. Shows nothing when none has a geometry. */
export function MapCard({ lineIds, ...props }: Omit<MapProps, "lines"> & { lineIds?: string[] }): VNode | null {
  const lines = lineIds?.join();
  const { value, error } = useAnswer((signal) => call("GET /api/map", { query: { lines }, signal }), [lines]);
  if (error) return <Failure error={error} />;
  if (!value?.length) return null;
  return (
    <Card title={say(MAP_TITLE)}>
      <NetworkMap lines={value} {...props} />
    </Card>
  );
}
