/** A timetable as plain JSON, whether it came as GTFS or as a table. */
export interface Timetable {
  /** Of the file that it came from. */
  name?: string;
  /** Of its clock times. Without it, the line's. */
  timezone?: string;
  stops: TimetableStop[];
  calendars: Calendar[];
  services: BookedService[];
}

export interface TimetableStop {
  name: string;
  code?: string;
  lat?: number;
  lon?: number;
}

/** The days on which a service runs, written as 2024-03-12. */
export interface Calendar {
  from?: string;
  to?: string;
  /** 1 is Monday. Between `from` and `to`, it runs on these. */
  weekdays: number[];
  also: string[];
  except: string[];
}

export interface BookedService {
  train: string;
  /** Its place in `calendars`. Without it, every day. */
  calendar?: number;
  calls: Call[];
}

/** Times are seconds from the start of the service's day, and pass 24 hours after midnight. */
export interface Call {
  /** Its place in `stops`. */
  stop: number;
  arrivalS: number;
  departureS: number;
}

export function runsOn({ from, to, weekdays, also, except }: Calendar, day: string): boolean {
  if (also.includes(day) || except.includes(day)) return also.includes(day);
  return day >= (from ?? day) && day <= (to ?? day) && weekdays.includes(new Date(day).getUTCDay() || 7);
}
