subscribers:
  ops: { command: "cat >> out/sent.jsonl" }
alerts:
  - { name: errors, when: level>=error, count: 3, within: 1m, cooldown: 366d, resolved: false, notify: ops }
  - { name: new, when: level>=error, new: true, cooldown: 0, resolved: false, notify: ops }
