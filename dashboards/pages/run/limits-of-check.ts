import { h, render } from "preact";
import type { QualityNote } from "../../../model/run.ts";
import { QualityList } from "./notes.tsx";

export function qualityList(notes: QualityNote[], zone: string): HTMLElement {
  const element = document.createElement("div");
  render(h(QualityList, { notes, zone }), element);
  return element;
}
