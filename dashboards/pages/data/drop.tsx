/** The ways in which files come: from a chooser, or dropped on any page. All lead to the upload page. */
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { FileKind } from "../../../model/glossary/reference.ts";
import type { Meta } from "../../api.ts";
import { go } from "../kit/address.ts";
import { t } from "../kit/language.ts";
import { useWindowEvent } from "../ui/hooks.ts";
import { bring } from "./batch.ts";

type Named = { name: string; file: File };

const named = (file: File): Named => ({ name: file.webkitRelativePath || file.name, file });

function take(files: Named[], meta: Meta, unless?: FileKind): void {
  bring(files, meta.max_upload_bytes, unless);
  if (location.pathname !== "/upload") go("/upload");
}

async function filesUnder(entry: FileSystemEntry): Promise<Named[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ name: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: Named[] = [];
  // A folder is listed a hundred entries at a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files;
    for (const inner of entries) files.push(...(await filesUnder(inner)));
  }
}

async function dropped({ items }: DataTransfer): Promise<Named[]> {
  const found = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? filesUnder(entry) : file ? [named(file)] : [];
  });
  return (await Promise.all(found)).flat();
}

/** A near miss must not open the file in the browser, so the whole window takes it. */
export function DropAnywhere({ meta }: { meta: Meta }): VNode | false {
  const [over, setOver] = useState(false);
  const onDrag = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setOver(event.type === "dragover");
    if (event.type === "drop") dropped(event.dataTransfer).then((files) => take(files, meta));
  };
  useWindowEvent("dragover", onDrag);
  useWindowEvent("dragleave", onDrag);
  useWindowEvent("drop", onDrag);
  return over && <div class="dropping">{t("Drop them to see what they are", "Suéltelos para ver qué son")}</div>;
}

interface FileButtonProps {
  meta: Meta;
  /** What a file is taken for when its content does not tell. */
  unless?: FileKind;
  folder?: boolean;
  primary?: boolean;
  onChosen?: () => void;
  children: ComponentChildren;
}

/** A file field that looks like a button. It forgets its files, so the same one can be chosen again once mended. */
export function FileButton({ meta, unless, folder, primary, onChosen, children }: FileButtonProps): VNode {
  const choose = (chooser: HTMLInputElement) => {
    const files = [...(chooser.files ?? [])].map(named);
    chooser.value = "";
    if (files.length === 0) return;
    onChosen?.();
    take(files, meta, unless);
  };
  return (
    <label class={primary ? "button primary" : "button"}>
      <input
        type="file"
        class="unseen"
        multiple
        {...{ webkitdirectory: folder }}
        onChange={(event) => choose(event.currentTarget)}
      />
      {children}
    </label>
  );
}
