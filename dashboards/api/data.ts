import type {
  AcceptedUpload,
  FileReading,
  Holdings,
  HowToRead,
  Import,
  ImportPreview,
  LineDrawing,
  ReferenceChange,
  ReferencePreview,
  StoredFile,
  Upload,
  WaitingFile,
} from "../../analytics/uploads/preview-shapes.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Profile } from "../../model/profile.ts";
import type { Train } from "../../model/train.ts";
import type { WatchStatus } from "../../pipeline/ingest/watch.ts";
import type { SavedProfile } from "../../store/profiles.ts";

export type { SavedProfile, WatchStatus };

export interface DataRoutes {
  /** The body is any file. A ZIP archive gives the files in it. */
  "POST /api/files": { query: { name?: string }; body: Blob; response: WaitingFile[] };
  /** With `detail`, also its speed trace and its first runs in full. */
  "POST /api/files/:id/read": { body: HowToRead & { detail?: boolean }; response: FileReading };
  "POST /api/files/store": { body: { files: (HowToRead & { id: string })[] }; response: StoredFile[] };
  "POST /api/files/discard": { body: { ids: string[] }; response: null };
  "POST /api/imports/preview": { body: Import; response: ImportPreview };
  "POST /api/imports/apply": { body: Import; response: ReferencePreview };

  /** Null when no folder is watched. */
  "GET /api/watch": { response: WatchStatus | null };

  "GET /api/profiles": { response: SavedProfile[] };
  /** `signature` is an inspection's. Files with those headings are read with this profile from then on. */
  "POST /api/profiles": { body: { name: string; profile: Profile; signature?: string }; response: null };
  "DELETE /api/profiles/:id": { response: null };

  /** The body is the file itself, or a form with `file` and, optionally, `profile`. */
  "POST /api/uploads": { query: { name?: string; line?: string }; body: Blob | FormData; response: Upload };
  "POST /api/uploads/:id/accept": { response: AcceptedUpload };
  "DELETE /api/uploads/:id": { response: null };

  "GET /api/reference": { response: Holdings };
  "GET /api/reference/lines/:id": { response: LineDrawing };
  "GET /api/ltvs": { query: { line?: string }; response: Ltv[] };
  "GET /api/trains": { response: Train[] };
  /** Reads an LTV table or a train document into a change, and stores nothing. The body is the file. */
  "POST /api/reference/read": {
    query: { kind: "ltvs" | "train"; name: string; line?: string };
    body: Blob;
    response: ReferenceChange;
  };
  "POST /api/reference/preview": { body: ReferenceChange; response: ReferencePreview };
  /** Saves the change, and judges again the runs that it touches. */
  "POST /api/reference/apply": { body: ReferenceChange; response: ReferencePreview };
}
