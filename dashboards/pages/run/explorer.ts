import { h, render } from "preact";
import { RunChart, type RunChartProps } from "./chart.tsx";

export class Explorer {
  readonly element = document.createElement("div");

  constructor(props: RunChartProps) {
    render(h(RunChart, props), this.element);
  }
}
