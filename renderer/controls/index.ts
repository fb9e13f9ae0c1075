export { bytesOf, pickFiles, saveFile } from './files.ts';
export { Icon, type IconName } from './icon.tsx';
export { Badge, Notice, Progress, signed, type Tone, VerdictBadge } from './indicators.tsx';
export { Button, Field, Segmented, Select, Toggle } from './inputs.tsx';
export { remembered } from './preferences.ts';
export { type Shortcut, useShortcuts } from './shortcuts.ts';
export { Dialog, EmptyState, Menu, Panel } from './surfaces.tsx';
export { type Loaded, type Task, useLoaded, useTask } from './tasks.ts';
export { attempt, toast } from './toasts.tsx';
