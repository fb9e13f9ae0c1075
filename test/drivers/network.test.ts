import { conformanceSuite } from './conformance.ts';

conformanceSuite('socket');
conformanceSuite('vxi11');
conformanceSuite('hislip');
