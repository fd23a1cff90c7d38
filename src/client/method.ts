import type { CommandData } from './generated/data';
import type { CommandResult } from './generated/results';
import type { Reply } from './reply';
import type { Request, RequestOptions } from './request';

export type CommandName = keyof CommandData;

/** The options of a command method: the request's fields other than `data`, and the options for sending it. */
export interface CallOptions<IsDryRun extends boolean = boolean>
  extends RequestOptions, Omit<Request, 'command' | 'data' | 'dryRun'> {
  /** Check the request and return its XML; send nothing to the registry. */
  dryRun?: IsDryRun;
}

/** The signature of a command method. `data` is optional if the command has no required field. */
export type Method<Name extends CommandName> = object extends CommandData[Name]
  ? <IsDryRun extends boolean = false>(
      data?: CommandData[Name],
      options?: CallOptions<IsDryRun>,
    ) => Promise<Reply<CommandResult[Name], IsDryRun>>
  : <IsDryRun extends boolean = false>(
      data: CommandData[Name],
      options?: CallOptions<IsDryRun>,
    ) => Promise<Reply<CommandResult[Name], IsDryRun>>;
