import type { ComponentChildren, JSX } from 'preact';
import { Button, Dialog, Notice, Progress, useTask } from '../controls/index.ts';

interface FormDialogProps {
  title: string;
  /** Names the button that submits. */
  action: string;
  wide?: boolean;
  onSubmit(): Promise<unknown>;
  onClose(): void;
  children: ComponentChildren;
}

/** Closes once the bench has taken the input. A refusal is shown, and what was typed stays. */
export function FormDialog({ title, action, wide, onSubmit, onClose, children }: FormDialogProps): JSX.Element {
  const task = useTask();
  const submit = (event: Event): void => {
    event.preventDefault();
    task.run(async () => {
      await onSubmit();
      onClose();
    });
  };
  return (
    <Dialog title={title} wide={wide} onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        {children}
        {task.error && <Notice tone="fail">{task.error}</Notice>}
        <div class="row">
          <div class="grow">{task.busy && <Progress label="Working" />}</div>
          <Button onClick={onClose}>Cancel</Button>
          <Button kind="primary" type="submit" disabled={task.busy}>
            {action}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
