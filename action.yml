name: Pipeproof
description: Gate merges on API checks, with every failure marked at its line and one comment kept up to date
branding:
  icon: check-circle
  color: green

inputs:
  paths:
    description: Pipeline files, folders or globs, one a line. Without it, those of the configuration, else `pipelines/`
  working-directory:
    description: The folder that paths in the other inputs are relative to, and that `start` runs in
  start:
    description: A script that starts the service, run in bash if there is one. Its whole process tree is stopped afterwards
  wait-on:
    description: An `http`, `https` or `tcp` URL that must answer before the tests begin
  wait-timeout:
    description: How long to wait for `wait-on`, if not `60s`
  base-url:
    description: The URL that relative URLs are joined to
  vars:
    description: Variables, one `name=value` a line
  env:
    description: The environment to use, of those in the configuration
  env-file:
    description: Files of environment variables, one a line
  config:
    description: The configuration file, if it is not `pipeproof.yaml`
  tags:
    description: Run only tests with one of these tags, separated by commas or lines
  exclude-tags:
    description: Leave out tests with one of these tags, separated by commas or lines
  grep:
    description: Run only tests whose name or id matches one of these patterns, one a line
  shard:
    description: Run one part of the suite, such as `2/4`
  jobs:
    description: How many files run at once, if not 8
  bail:
    description: Set to `true` to start no test after a failure
  strict:
    description: Set to `true` to make every warning a failure, or to `false` to overrule the configuration
  retries:
    description: How often to run a failed test again. One that then passes is reported as flaky
  timeout:
    description: The time limit of a request that sets none, if not `30s`
  max-response-size:
    description: The largest response to accept, once decompressed, if not `100MB`
  openapi:
    description: An OpenAPI document to validate responses against and to measure coverage by
  min-coverage:
    description: Fail when less than this percentage of the described operations was called
  edge-cases:
    description: After the tests, send their requests again with one thing changed, and fail on what the service gets wrong
  blind-spots:
    description: Set to `true` to find the response fields that could change without failing a test
  min-checked:
    description: Fail when less than this percentage of the response fields is checked. Implies `blind-spots`
  baseline:
    description: An earlier `results.json` to compare with, or `auto` for the base branch's. `auto` needs to read actions and pull requests
  baseline-artifact:
    description: The name of the artifact that holds the base branch's report
    default: pipeproof-report
  fail-on-breaking:
    description: Set to `true` to fail when a field of the baseline was removed, changed its type or is now always null
  results:
    description: Folders or globs of earlier results, one a line, to merge and publish instead of running tests
  reporters:
    description: The reports to write, of `html`, `junit`, `junit-strict`, `markdown`, `json` and `allure`
  report-dir:
    description: The folder for the reports, if it is not `pipeproof-report`
  verbose:
    description: Set to `true` to log every step
  comment:
    description: When to comment on the pull request, `always`, `on-failure` or `never`
    default: always
  comment-key:
    description: A name for the comment. Without it, each step of each job keeps its own
  matrix:
    description: What tells the comments of matrix jobs apart
    default: ${{ toJSON(matrix) }}
  github-token:
    description: The token for the comment and the baseline
    default: ${{ github.token }}
  fail-on-error:
    description: Set to `false` to let the step pass whatever the `conclusion`
    default: 'true'

outputs:
  conclusion:
    description: Either `success` or `failure`
  total:
    description: The number of tests
  passed:
    description: How many passed, flaky ones included
  failed:
    description: How many failed
  skipped:
    description: How many were skipped
  report-dir:
    description: The absolute path of the folder of reports
  html-report:
    description: The absolute path of the HTML report, or empty if none was written
  junit-report:
    description: The absolute path of the JUnit report, or empty if none was written

runs:
  using: node24
  main: dist/action.js
