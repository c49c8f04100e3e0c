import type { VNode } from "preact";
import { useCallback, useMemo, useRef } from "preact/hooks";
import { Atlas, type MapLine } from "../../../analytics/charts/atlas.ts";
import { type MapLayers, mapChart, mapFrame } from "../../../analytics/charts/map.ts";
import { COLOUR } from "../../../analytics/charts/theme.ts";
import type { Place } from "../../../analytics/charts/way.ts";
import { language, t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { Figure, Legend } from "../ui/figure.tsx";
import { useWidth } from "../ui/hooks.ts";

export interface MapProps extends MapLayers {
  lines: MapLine[];
  heightPx?: number;
  /** Where each train is. Moving them does not draw the map again. */
  cursors?: (Place & { colour?: string })[];
  /** The places that the pointer can choose, and what to tell which of them it is over. */
  pointer?: { places: (Place | undefined)[]; onPoint: (index?: number) => void };
}

const REACH_PX = 30;

function MapLegend({ path, ltvs, marks = [] }: MapLayers): VNode {
  const has = (kind: string) => marks.some((mark) => mark.kind === kind);
  return (
    <Legend
      keys={[
        !!path?.length && ["thick", COLOUR.accent, t("Path", "Recorrido")],
        !!ltvs?.length && ["area", COLOUR.ltvFill, "LTV"],
        has("violation") && ["triangle", COLOUR.violation, nameOf("violation")],
        has("advisory") && ["diamond", COLOUR.advisory, nameOf("advisory")],
        marks.some(({ hot }) => hot) && ["ring", COLOUR.violation, nameOf("hot_spots")],
        marks.some(({ hot, kind }) => !hot && !kind) && ["ring", COLOUR.muted, nameOf("violations")],
      ]}
    />
  );
}

/** Shows nothing when no line has a geometry. */
export function NetworkMap({ lines, heightPx = 340, cursors = [], pointer, ...layers }: MapProps): VNode | null {
  const sheet = useRef<HTMLDivElement>(null);
  const widthPx = useWidth(sheet);
  const atlas = useMemo(() => new Atlas(lines), [lines]);
  const frame = useMemo(() => mapFrame(atlas, layers, widthPx, heightPx), [atlas, layers.path, widthPx, heightPx]);
  const options = useCallback(
    (width: number) => mapChart(atlas, layers, mapFrame(atlas, layers, width, heightPx), language()),
    [atlas, layers.path, layers.ltvs, layers.marks, heightPx, language()],
  );
  const pxOf = (place?: Place) => {
    const point = place && atlas.at(place);
    return point && frame.px(point);
  };
  const targets = useMemo(() => pointer?.places.map(pxOf) ?? [], [pointer?.places, frame]);
  if (atlas.courses.length === 0) return null;

  function point({ clientX, clientY }: PointerEvent): void {
    const { left, top } = (sheet.current as Element).getBoundingClientRect();
    const away = targets.map((at) => (at ? Math.hypot(at.x - clientX + left, at.y - clientY + top) : REACH_PX));
    const nearest = away.reduce((best, px, i) => (px < away[best] ? i : best), 0);
    pointer?.onPoint(away[nearest] < REACH_PX ? nearest : undefined);
  }
  return (
    <div class="map">
      <div class="sheet" ref={sheet} onPointerMove={point} onPointerLeave={() => pointer?.onPoint()}>
        <Figure heightPx={heightPx} options={options} />
        {cursors.map((cursor, i) => {
          const at = pxOf(cursor);
          const style = at && { left: `${at.x}px`, top: `${at.y}px`, "--colour": cursor.colour ?? COLOUR.ink };
          return at && widthPx > 0 && frame.shows(at) && <i key={i} class="here" style={style} />;
        })}
      </div>
      <MapLegend {...layers} />
    </div>
  );
}
