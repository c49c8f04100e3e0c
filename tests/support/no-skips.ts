/** A vitest reporter. Under CI a skipped test proves nothing, so it fails the run. */
export default class NoSkips {
  onTestRunEnd(modules) {
    if (!process.env.CI) return;
    const skipped = modules.flatMap((module) => [...module.children.allTests("skipped")]);
    for (const test of skipped) console.error(`Skipped under CI: ${test.fullName}`);
    if (skipped.length > 0) process.exitCode = 1;
  }
}
