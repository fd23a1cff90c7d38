import type { CommandData } from './generated/data';
import type { CommandResult } from './generated/results';
import type { Reply } from './reply';
import type { Request, RequestOptions } from './request';

export type CommandName = keyof CommandData;

/** The fields of a request beside its `data`, and how it is to travel. */
export interface CallOptions<IsDryRun extends boolean = boolean>
  extends RequestOptions, Omit<Request, 'command' | 'data' | 'dryRun'> {
  /** Check the request and return its XML; send nothing to the registry. */
  dryRun?: IsDryRun;
}

export type Method<Name extends CommandName> = object extends CommandData[Name]
  ? <IsDryRun extends boolean = false>(
      data?: CommandData[Name],
      options?: CallOptions<IsDryRun>,
    ) => Promise<Reply<CommandResult[Name], IsDryRun>>
  : <IsDryRun extends boolean = false>(
      data: CommandData[Name],
      options?: CallOptions<IsDryRun>,
    ) => Promise<Reply<CommandResult[Name], IsDryRun>>;
