/** Format 1: schedules, issued reports and deliveries. */
export const REPORTS = "";
