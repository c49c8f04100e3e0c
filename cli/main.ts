#!/usr/bin/env node
// Scripts written against the first release start this path.
import "./main.cts";
