// What a message may tell the user to do, where a terminal and a screen do it differently. A message holds the
// `terminal` words, as the journal keeps them, and `onScreen` puts the others in their place.

export const actions = {
  changeSettings: { terminal: "in the campaign's campaign.json", screen: 'under “Edit settings…”' },
  setTarget: { terminal: 'Set a "targetRmse"', screen: 'Set a target' },
  resumeChanged: { terminal: 'resume with --rig-changed', screen: 'press “Resume as a changed rig”' },
  runMore: {
    terminal: 'resume it with --sections and the number to add',
    screen: 'press “Run more sections…”',
  },
  resume: { terminal: 'with "tiptoe resume"', screen: 'with “Resume”' },
  trust: { terminal: 'in Set-up or with "tiptoe trust"', screen: 'in Set-up' },
  continueStudy: { terminal: 'give only --out to continue that one', screen: 'go on with that one' },
  nameFolder: { terminal: '--out ', screen: '' },
  mapColumn: { terminal: 'give that in "map"', screen: 'choose its column under “Earlier data”' },
  lookAhead: { terminal: 'use "lookahead"', screen: 'set “Method” to “Look-ahead”' },
  writeTrips: { terminal: '{ "min": …, "max": … }', screen: 'both “Trip below” and “Trip above”' },
  noSecurity: { terminal: '"security": "none"', screen: '“Security” set to “None”' },
  withoutTimes: { terminal: '--time-column to ""', screen: '“Time column” to “none”' },
  dayFirst: { terminal: '--date-order to dmy', screen: '“Dates” to “day first”' },
  monthFirst: { terminal: '--date-order to mdy', screen: '“Dates” to “month first”' },
  noTimeColumn: { terminal: '--time-column ""', screen: '“Time column” set to none' },
} satisfies Record<string, { terminal: string; screen: string }>;
