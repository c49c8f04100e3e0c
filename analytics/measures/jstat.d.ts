/** The part of jStat that is used. It ships no types. */
declare module "jstat" {
  const jStat: {
    /** The regularised incomplete beta function. */
    ibeta(x: number, a: number, b: number): number;
    /** The inverse of the regularised lower incomplete gamma function. */
    gammapinv(p: number, a: number): number;
    studentt: { cdf(x: number, degrees: number): number; inv(p: number, degrees: number): number };
  };
  export default jStat;
}
