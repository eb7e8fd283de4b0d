export const TAG = {
  BeginSeqNo: 7,
  BeginString: 8,
  BodyLength: 9,
  CheckSum: 10,
  ClOrdID: 11,
  EndSeqNo: 16,
  MsgSeqNum: 34,
  MsgType: 35,
  NewSeqNo: 36,
  OrdStatus: 39,
  PossDupFlag: 43,
  RefSeqNum: 45,
  SenderCompID: 49,
  SendingTime: 52,
  TargetCompID: 56,
  Text: 58,
  EncryptMethod: 98,
  HeartBtInt: 108,
  TestReqID: 112,
  OrigSendingTime: 122,
  GapFillFlag: 123,
  ResetSeqNumFlag: 141,
  RefTagID: 371,
  RefMsgType: 372,
  SessionRejectReason: 373,
  BusinessRejectReason: 380,
  DefaultApplVerID: 1137,
} as const;

export const MSG_TYPE = {
  Heartbeat: '0',
  TestRequest: '1',
  ResendRequest: '2',
  Reject: '3',
  SequenceReset: '4',
  Logout: '5',
  ExecutionReport: '8',
  OrderCancelReject: '9',
  Logon: 'A',
  BusinessMessageReject: 'j',
} as const;

/** The messages that only keep a session going. */
export const ROUTINE_TYPES: ReadonlySet<string> = new Set([
  MSG_TYPE.Heartbeat,
  MSG_TYPE.TestRequest,
  MSG_TYPE.ResendRequest,
  MSG_TYPE.SequenceReset,
  MSG_TYPE.Logon,
]);

/** The fields that the session writes into every message. */
export const SESSION_TAGS: ReadonlySet<number> = new Set([8, 9, 10, 34, 49, 52, 56]);

/** The sub and location ids of both sides, which are part of a session's identity. */
export const SUB_ID_TAGS: ReadonlySet<number> = new Set([50, 57, 142, 143]);

/** The rest of the standard header, which must come before the body. */
export const HEADER_TAGS: readonly number[] = [
  43, 50, 57, 90, 91, 97, 115, 116, 122, 128, 129, 142, 143, 144, 145, 212, 213, 347, 369, 370, 627,
  628, 629, 630, 1128, 1129, 1156,
];

/** The data fields of FIX 4.4 and FIXT 1.1, and SecurityXML, each with the tag of its length. */
export const LENGTH_TAGS: ReadonlyMap<number, number> = new Map([
  [89, 93],
  ...[
    91, 96, 213, 349, 351, 353, 355, 357, 359, 361, 363, 365, 446, 619, 622, 1185, 1402, 1404,
  ].map((tag) => [tag, tag - 1] as const),
]);
