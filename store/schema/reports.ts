/** Format 1: schedules, issued reports and deliveries. */
export const REPORTS = `
CREATE TABLE schedules (
  name VARCHAR NOT NULL, definition VARCHAR NOT NULL, added_at TIMESTAMP NOT NULL,
  revised_at TIMESTAMP, announced_seq BIGINT NOT NULL);

CREATE TABLE issued_reports (
  id VARCHAR NOT NULL, schedule VARCHAR NOT NULL, period_from VARCHAR NOT NULL, period_to VARCHAR NOT NULL,
  revision INTEGER NOT NULL, figures_digest VARCHAR NOT NULL, files VARCHAR NOT NULL, issued_at TIMESTAMP NOT NULL);

CREATE TABLE deliveries (
  schedule VARCHAR NOT NULL, way VARCHAR NOT NULL, event VARCHAR NOT NULL, subject VARCHAR NOT NULL,
  attempts INTEGER NOT NULL, due_at TIMESTAMP NOT NULL, delivered_at TIMESTAMP, last_error VARCHAR);
`;
