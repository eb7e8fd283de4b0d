/** A response has a number, as in HTTP, or a name, as in gRPC, or neither. */
export interface HasStatus {
  status?: number;
  statusName?: string;
}

export function getStatus(response: HasStatus | undefined): number | string | undefined {
  return response?.statusName ?? response?.status;
}

export function hasErrorStatus({ status = 0, statusName }: HasStatus = {}): boolean {
  return statusName === undefined ? status >= 400 : statusName !== 'OK';
}

/** The fields that hold `status`, for a record that has no key for what is absent. */
export function toStatusFields(status: number | string | undefined): HasStatus {
  if (status === undefined) return {};
  return typeof status === 'string' ? { statusName: status } : { status };
}
