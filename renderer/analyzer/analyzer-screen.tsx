import './analyzer.css';
import type { JSX } from 'preact';
import { feeds } from '../client.ts';
import { Progress } from '../controls/index.ts';
import { CalibrationPanel } from './calibration-panel.tsx';
import { ConnectionPanel } from './connection-panel.tsx';
import { FaultsPanel } from './faults-panel.tsx';
import { GuidePanel } from './guide-panel.tsx';
import { MonitorPanel } from './monitor-panel.tsx';
import { SweepPanel } from './sweep-panel.tsx';

export function AnalyzerScreen(): JSX.Element {
  const status = feeds.analyzer.status.value;
  if (!status) return <Progress label="Loading" />;
  return (
    <div class="screen analyzer-screen">
      <h1 class="visually-hidden">Analyzer</h1>
      <div class="stack">
        <ConnectionPanel status={status} />
        <FaultsPanel status={status} />
      </div>
      <div class="stack">
        {status.guide ? <GuidePanel steps={status.guide} status={status} /> : <MonitorPanel status={status} />}
        {status.info && status.settings && !status.guide && (
          <div class="analyzer-setup">
            <SweepPanel info={status.info} settings={status.settings} averages={status.averages} />
            <CalibrationPanel info={status.info} status={status} />
          </div>
        )}
      </div>
    </div>
  );
}
