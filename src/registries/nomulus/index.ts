import { defineRegistry } from '../../catalog/registry-module';
import { STRONG_LENGTH } from '../../epp/inputs/auth-info';

/** Google's open-source registry platform. It has no commands or extensions of its own. */
export const nomulus = defineRegistry({
  name: 'nomulus',
  profile: {
    traits: {
      hostAttributes: false,
      thin: true,
      yearsOnly: true,
      maxSigLife: false,
      feePhases: false,
      authCodeLength: STRONG_LENGTH,
    },
    maxCheckNames: 50,
  },
});
