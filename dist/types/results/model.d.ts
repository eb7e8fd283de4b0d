/**
 * The format of `results.json`. Files of one version stay readable by every later release, so a
 * field here is never renamed or given another meaning. Times are milliseconds. Values from requests
 * and responses are stored as text, which keeps every digit. Truncated text ends in `…`.
 */
export interface Results {
    version: 1;
    /** `invalid`: the input was wrong or no test ran. */
    conclusion: 'passed' | 'failed' | 'invalid' | 'interrupted';
    /** ISO 8601. Every `start` below counts from here. */
    startedAt: string;
    duration: number;
    totals: Totals;
    problems: Problem[];
    /** In the order of the files, then of the tests in each. */
    tests: TestResult[];
    gates: Gate[];
    shapes: StepShape[];
    /** Ids of the suite's tests that a selection or another shard left out, so they do not count as removed. */
    unselected: string[];
    shard?: Shard;
    coverage?: Coverage;
    comparison?: Comparison;
    /** The configuration's `changes`, for a comparison that is made later and reads no configuration. */
    changes?: ChangeSettings;
    /** The configuration file, or where it would be. Absent for `pipeproof.yaml`. */
    configFile?: string;
    /** What `--edge-cases` tried. What it found is among the `problems`. */
    edgeCases?: EdgeCases;
    /** What `--blind-spots` measured. */
    blindSpots?: BlindSpots;
}
/** `flaky` tests are among the `passed`. Set-up, clean-up and fixtures count only when they fail. */
export interface Totals {
    total: number;
    passed: number;
    failed: number;
    skipped: number;
    flaky: number;
}
export interface Location {
    /** With `/`; relative to the repository in the Action, else to the working directory. */
    file: string;
    line: number;
    column: number;
    /** The line's text, or a part of a long one. */
    text: string;
    /** The offsets in `text` to underline. */
    mark: [start: number, end: number];
    /** The lines around it, for a failed step or an error. */
    context?: {
        before: string[];
        after: string[];
    };
}
/** Something wrong outside any test: a load error, a service that did not start, a missing shard. */
export interface Problem {
    severity: 'error' | 'warning';
    /** True for a warning that `strict` made an error. */
    strict?: boolean;
    code: string;
    message: string;
    location?: Location;
    /** Lines to show as they are, such as the service's own output. */
    detail?: string;
    /** For the code `edge-case`: the same for findings with one cause, in any run or shard. */
    cause?: string;
}
export interface TestResult {
    /** The same from run to run: `file::task`, and `[row]` after it for a row of `cases`. */
    id: string;
    name: string;
    description?: string;
    /** The `name` of the file, else its path. */
    suite: string;
    role: 'test' | 'setup' | 'teardown' | 'fixture';
    location: Location;
    tags: string[];
    /** The row of `cases`. */
    parameters?: Record<string, string>;
    status: 'passed' | 'failed' | 'skipped';
    skipReason?: string;
    start: number;
    duration: number;
    /** In the order they started. A failed test has at least one failed step. */
    steps: StepResult[];
    /** The failed runs before this one, under `--retries`. A passed test that has any is flaky. */
    earlierRuns?: {
        steps: StepResult[];
    }[];
}
export interface StepResult {
    /** Unique in its list of steps. */
    id: number;
    /** The task's id, or `assert`, `sleep` or `fan-out`. */
    task: string;
    /** The call with its arguments, such as `person(7)`. */
    label: string;
    /** `retried`: an attempt that failed and was followed by another. */
    status: 'passed' | 'failed' | 'retried';
    /** From 1, for a task with `retry`. */
    attempt?: number;
    /** True inside `finally`. */
    cleanup?: boolean;
    start: number;
    /** The exchange alone, without the wait for a free slot. */
    duration: number;
    /** Ids of the steps that this one waited for. */
    after: number[];
    checks: CheckResult[];
    request?: RequestRecord;
    response?: ResponseRecord;
    messages?: MessageRecord[];
    /** True when a very large run left out this step's headers, bodies and passed checks. */
    abridged?: boolean;
}
export interface CheckResult {
    /** `status`, `schema`, `assert` and so on; `request` when the step could not be carried out. */
    kind: string;
    passed: boolean;
    /** True for an assertion that was not checked, because its `when` was false. `passed` is then true. */
    skipped?: boolean;
    /** What was checked, or what went wrong. May have several lines. */
    message: string;
    /** Always there when the check failed. */
    location?: Location;
    /** A second location, such as the line of the schema. */
    related?: Location;
    /** JSONPath of the failing field in the response body, such as `$.people[0]['first name']`. */
    path?: string;
    /** What a schema asks of the value, such as `must be integer`, in place of `expected`. */
    requirement?: string;
    /** JSON text. */
    expected?: string;
    found?: string;
    /** For an assertion, the JSONPaths that it reads in the step's own response. `[*]` is any item. */
    reads?: string[];
    /** The other requests that the values of a failed assertion or template came from. */
    sources?: OperandSource[];
    /** True if an operand came from more requests than are listed. */
    hasMoreSources?: boolean;
    /** A shell command that repeats a request that failed before the step's own, as for a token. */
    curl?: string;
}
/** It repeats a part of its step, which a large or a merged run may not have in full. */
export interface OperandSource {
    /** Such as `order.body.id`. */
    operand: string;
    /** The ids of the test and of its step. */
    test: string;
    step: number;
    label: string;
    method: string;
    url: string;
    /** A number or a name, as text. */
    status?: string;
    curl?: string;
    /** The JSONPaths that the operand reads in the response, if that is known. */
    paths?: string[];
}
export type HeaderList = [name: string, value: string][];
export interface RequestRecord {
    /** An HTTP method, or the protocol in capitals. */
    method: string;
    url: string;
    headers: HeaderList;
    body?: BodyRecord;
    /** A shell command that sends the same request. */
    curl?: string;
}
export interface ResponseRecord {
    status?: number;
    /** In place of `status`, for gRPC: `OK`, `NOT_FOUND` and so on. */
    statusName?: string;
    headers: HeaderList;
    trailers?: HeaderList;
    body?: BodyRecord;
    /** The URLs that redirects led to, in order. */
    redirects?: string[];
    /** The status that led to each of those URLs. */
    redirectStatuses?: number[];
}
export interface BodyRecord {
    kind: 'json' | 'xml' | 'text' | 'binary';
    /** Empty for a binary body. */
    text: string;
    /** The size of the whole body. */
    bytes: number;
    cut?: boolean;
}
/** One message of a WebSocket or event-stream conversation. */
export interface MessageRecord {
    direction: 'sent' | 'received';
    /** Since the step's start. */
    at: number;
    text: string;
    /** True for a message that no `receive` was waiting for. */
    skipped?: boolean;
}
/** A condition on the whole run. */
export interface Gate {
    name: 'coverage' | 'breaking-changes' | 'blind-spots';
    passed: boolean;
    message: string;
}
export interface Shard {
    /** From 1. */
    index: number;
    count: number;
    /** A digest of the selected tests, the same for all shards of one suite. */
    suite: string;
}
export interface Coverage {
    /** Operations called, out of 100. */
    percent: number;
    minimum?: number;
    operations: OperationCoverage[];
    /** Calls to the documented origin that match no operation, such as `GET /debug`. */
    undocumented: string[];
}
export interface OperationCoverage {
    /** The file of the OpenAPI document. */
    source: string;
    method: string;
    path: string;
    calls: number;
    /** The documented statuses, such as `200`, `4XX` or `default`. */
    statuses: {
        status: string;
        seen: boolean;
    }[];
    /** The statuses that it answered with, if every one of them was an error. */
    onlyErrors?: number[];
    /** The statuses that it answered with and does not document. */
    undocumentedStatuses?: number[];
}
export interface EdgeCases {
    /** All that were sent, with the steps that were run again and the clean-up. */
    requests: number;
    operations: EdgeCaseOperation[];
    /** The findings that `edge_cases.ignore` covers. */
    ignored: string[];
    /** What was created and could not be deleted. */
    leftBehind: string[];
}
export interface EdgeCaseOperation {
    /** The file of the OpenAPI document. */
    source: string;
    method: string;
    path: string;
    /** The cases that were sent, and those that were not. */
    sent: number;
    leftOut: number;
    /** Why some or all were not sent. */
    reason?: string;
    /** The 4xx statuses that it answered with and does not document. */
    undocumentedStatuses: number[];
}
/** How much of the JSON responses the suite would notice a change in. It holds no value. */
export interface BlindSpots {
    /** The fields that are neither `unchecked` nor `unknown`, out of 100. 0 if there is no field. */
    score: number;
    minimum?: number;
    tasks: TaskFields[];
    /** The assertions that no change made fail. */
    assertions?: Location[];
    /** Assertions that a change did make fail, as `file:line:column`. Only a shard has them. */
    soundAssertions?: string[];
    /** The merged results that were not measured. The score says nothing of their tests. */
    missingFrom?: string[];
}
/** The fields of one task's responses, over all its calls. */
export interface TaskFields {
    /** Where the task is written, which for an imported one is not the file of its tests. */
    file: string;
    task: string;
    /** The other files whose tests call it. */
    calledFrom?: string[];
    location?: Location;
    /** Such as `GET /orders/{id}`, or `GET /orders/*` without an OpenAPI document. */
    endpoint?: string;
    /** `class`: only a success in place of an error, or the reverse, is caught. Not in the score. */
    status?: 'exact' | 'class' | 'unchecked';
    /** An object that has fields is not listed itself. */
    fields: FieldCheck[];
}
export interface FieldCheck {
    /** Such as `$.items[*].price`. The keys of a map are `*`. */
    path: string;
    level: CheckLevel;
    /** True if only some items of a list, or some values of a map, are checked at that level. */
    someItems?: boolean;
}
/**
 * The finest change that is caught. `used`: the value only goes into a later request. `unknown`: the
 * answer would take a new call of a plugin.
 */
export type CheckLevel = 'value' | 'type' | 'presence' | 'used' | 'unknown' | 'unchecked';
/** An unchecked field that the baseline did not have. */
export interface NewBlindSpot {
    file: string;
    task: string;
    path: string;
    /** `check-removed`: the baseline had the field, and checked it. */
    cause: 'new-field' | 'new-task' | 'check-removed';
}
export type JsonType = 'null' | 'boolean' | 'number' | 'string' | 'array' | 'object';
/** What the responses of one task looked like in one test, without any value. */
export interface StepShape {
    test: string;
    task: string;
    /**
     * The method and the path that the task's `url` is written with, such as `GET /people/*`. Ids and
     * templates are `*`. Absent if the path is only a template.
     */
    endpoint?: string;
    /** A short digest of the rest of the request as it is written: query, headers and body. */
    requestDigest?: string;
    responses: {
        status?: number;
        statusName?: string;
        count: number;
        body?: Shape;
    }[];
    /**
     * Whether any body held `null`, `false`, `0`, `""` or `[]`. Absent from the results of 0.1.0,
     * which have no `format` either.
     */
    hasEmptyValues?: boolean;
    /** True if a body held a whole number as text, as the JSON of Protocol Buffers does. */
    hasQuotedIntegers?: boolean;
}
export interface Shape {
    types: JsonType[];
    /** True for a field that some of the objects at this path lack. */
    optional?: boolean;
    fields?: [name: string, shape: Shape][];
    /** The items of a list. */
    items?: Shape;
    /** The values of a map: an object whose keys are data. */
    values?: Shape;
    /** Short digests of the keys of a small map that a schema declares. */
    keyDigests?: string[];
    /** True where the shape was too deep or too wide to keep whole. */
    partial?: boolean;
    /** `date-time`, `local-date-time` or `uuid`, if all the text at this path was one. */
    format?: string;
    /** True if a list at this path had enough items to show what they always have. */
    long?: boolean;
    /** There if the OpenAPI document or the task's `schema` describes this value. */
    schema?: DocumentedShape;
}
/** What a schema says beyond what was seen. */
export interface DocumentedShape {
    /** For a field. Absent if the schema does not tell required fields from optional ones. */
    required?: boolean;
    /** Allowed, and not seen. */
    otherTypes?: JsonType[];
    /** True if it allows any type. */
    untyped?: boolean;
    /** Declared, and not seen. */
    otherFields?: string[];
    /** True if the keys that it does not declare are data. */
    map?: boolean;
}
export interface ChangeSettings {
    ignore: IgnoreRule[];
    /** How far the items of `ignore` are indented, if it is written as a block list. */
    indent?: number;
    /** Whether the gate passes when the baseline's failures leave nothing to compare. */
    allowBrokenBaseline?: boolean;
}
export interface IgnoreRule {
    /** A task's id, in which `*` stands for any text. */
    task: string;
    /** A JSONPath of names, wildcards and `..`. */
    path: string;
    /** `removed`, `type` or `always-null`. Without it, the rule accepts any change. */
    kind?: string;
    /** In the merged results of several suites, the pipeline files that it applies to. */
    files?: string[];
}
/** This run against an earlier one. Tests are named by id. */
export interface Comparison {
    /** A description of the run that this one was compared with. */
    baseline: string;
    newFailures: string[];
    oldFailures: string[];
    fixed: string[];
    added: string[];
    removed: {
        id: string;
        name: string;
    }[];
    slowdowns: {
        test: string;
        task: string;
        before: number;
        after: number;
    }[];
    changes: ApiChange[];
    /** Changes that other data could explain. They fail no gate. */
    possibleChanges?: ApiChange[];
    /** Breaking and possible changes that `changes.ignore` covers. They fail no gate. */
    acceptedChanges?: ApiChange[];
    uncompared?: UncomparedStep[];
    /** True if no body at all was compared, because the baseline's tests failed. */
    brokenBaseline?: boolean;
    /** Why a change may not be this run's own. */
    caveat?: string;
    newBlindSpots?: NewBlindSpot[];
}
/** JSON responses of one run that had no counterpart in the other. */
export interface UncomparedStep {
    test: string;
    task: string;
    responses: number;
    /**
     * `baseline-failed`: they are this run's, and the baseline's test failed or was skipped.
     * `unmatched`: they are the baseline's.
     */
    reason: 'baseline-failed' | 'unmatched';
}
export interface ApiChange {
    kind: 'removed' | 'type' | 'added' | 'status';
    task: string;
    /** The tests that saw it. */
    tests: string[];
    /** Such as `$.people[*].name`; absent for a status. */
    path?: string;
    before?: string;
    after?: string;
    /** Why a possible change is not counted as breaking. */
    doubt?: string;
    /** The path for a rule, such as `$.data.*`, if the removed key may be one of a map. */
    mapPath?: string;
}
/** What a run reports while it is in progress. Secrets are already masked. */
export type RunEvent = {
    type: 'plan';
    tests: number;
    files: number;
} | {
    type: 'test-start';
    id: string;
    name: string;
}
/** Only when asked for with `verbose`. */
 | {
    type: 'step';
    test: string;
    step: StepResult;
} | {
    type: 'test';
    test: TestResult;
}
/** No more results will come of these files: one that ran, and those that it includes. */
 | {
    type: 'files-end';
    files: string[];
} | {
    type: 'notice';
    message: string;
};
