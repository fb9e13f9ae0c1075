import type { ComponentChildren, JSX } from 'preact';
import { Notice, Progress } from './indicators.tsx';
import { Button } from './inputs.tsx';
import { Dialog } from './surfaces.tsx';
import { useTask } from './tasks.ts';

interface FormDialogProps {
  title: string;
  /** Names the button that submits. */
  action: string;
  /** There is nothing to submit yet. */
  disabled?: boolean;
  onSubmit(): Promise<unknown>;
  onClose(): void;
  children: ComponentChildren;
}

/** Closes once the bench has taken the input. A refusal is shown, and what was typed stays. */
export function FormDialog({ title, action, disabled, onSubmit, onClose, children }: FormDialogProps): JSX.Element {
  const task = useTask();
  const submit = (event: Event): void => {
    event.preventDefault();
    task.run(async () => {
      await onSubmit();
      onClose();
    });
  };
  return (
    <Dialog title={title} onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        {children}
        {task.error && <Notice tone="fail">{task.error}</Notice>}
        <div class="row">
          <div class="grow">{task.busy && <Progress label="Working" />}</div>
          <Button onClick={onClose}>Cancel</Button>
          <Button kind="primary" type="submit" disabled={disabled || task.busy}>
            {action}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
