/** Format 1: accounts, tokens and the access log. Passwords and tokens are kept only as hashes. */
export const ACCESS = `
CREATE TABLE accounts (
  name VARCHAR NOT NULL, role VARCHAR NOT NULL, password_hash VARCHAR NOT NULL, created_at TIMESTAMP NOT NULL);

CREATE TABLE tokens (
  id VARCHAR NOT NULL, account VARCHAR NOT NULL, label VARCHAR, hash VARCHAR NOT NULL,
  created_at TIMESTAMP NOT NULL, expires_at TIMESTAMP NOT NULL);

CREATE TABLE access_log (
  time TIMESTAMP NOT NULL, account VARCHAR, role VARCHAR, token VARCHAR, address VARCHAR NOT NULL,
  action VARCHAR NOT NULL, subject VARCHAR NOT NULL, status INTEGER NOT NULL);
`;
