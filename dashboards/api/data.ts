import type {
  AcceptedUpload,
  ReferenceChange,
  ReferencePreview,
  Upload,
} from "../../analytics/uploads/preview-shapes.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Train } from "../../model/train.ts";

export interface DataRoutes {
  /** The body is the file itself, or a form with `file` and, optionally, `profile`. */
  "POST /api/uploads": { query: { name?: string; line?: string }; body: Blob | FormData; response: Upload };
  "POST /api/uploads/:id/accept": { response: AcceptedUpload };
  "DELETE /api/uploads/:id": { response: null };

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
