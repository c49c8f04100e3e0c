import { type Command, Option } from "commander";
import type { Language } from "../model/phrase.ts";

export interface ReportFlags {
  lang: Language;
  timezone?: string;
  onlyLine?: string;
}

export function languageOption(of: string): Option {
  return new Option("--lang <language>", `language of the ${of}`).choices(["en", "es"]).default("en");
}

export function reportOptions(command: Command): Command {
  return command
    .addOption(languageOption("report"))
    .option("--timezone <zone>", "the zone whose days count (default: Europe/Madrid)")
    .option("--only-line <id>", "report on one line");
}
