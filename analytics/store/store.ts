export interface Store {
  readonly folder: string;
}
