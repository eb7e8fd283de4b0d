import type { TestResult } from '../../results/model.js';
import { getTestFile } from '../../results/test-ids.js';
import { escapeLogLine, type Palette } from '../plain-text.js';

interface FileLines {
  heading: string;
  lines: string[];
}

/**
 * Keeps the lines of each file together, although files run in parallel. A file is held back until
 * it has ended, or is the only one left. Each method returns the lines to print now.
 */
export class FileGroups {
  private readonly held = new Map<string, FileLines>();
  private readonly startedFiles = new Set<string>();
  private readonly hasHeadings: boolean;
  private unfinishedCount: number;
  private lastFile?: string;

  constructor(
    fileCount: number,
    private readonly palette: Palette,
  ) {
    this.unfinishedCount = fileCount;
    this.hasHeadings = fileCount > 1;
  }

  add(test: TestResult, line: string): string[] {
    if (!this.hasHeadings) return [line];
    const file = getTestFile(test.id);
    if (test.role === 'test') this.startedFiles.add(file);
    const group = this.held.get(file) ?? { heading: this.formatHeading(test, file), lines: [] };
    this.held.set(file, group);
    group.lines.push(`  ${line}`);
    return this.unfinishedCount <= 1 ? this.release(file) : [];
  }

  end(files: readonly string[]): string[] {
    // An included file that has no test is not among those that were counted.
    this.unfinishedCount -= files.filter((file) => this.startedFiles.delete(file)).length;
    const lines = files.flatMap((file) => this.release(file));
    return this.unfinishedCount <= 1 ? [...lines, ...this.releaseAll()] : lines;
  }

  releaseAll(): string[] {
    return [...this.held.keys()].flatMap((file) => this.release(file));
  }

  private release(file: string): string[] {
    const group = this.held.get(file);
    if (!group) return [];
    this.held.delete(file);
    if (file === this.lastFile) return group.lines;
    this.lastFile = file;
    return [group.heading, ...group.lines];
  }

  private formatHeading({ suite }: TestResult, file: string): string {
    const { bold, dim } = this.palette;
    const name = bold(escapeLogLine(suite));
    return suite === file ? name : `${name} ${dim(escapeLogLine(`(${file})`))}`;
  }
}
