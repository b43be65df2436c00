subscribers:
  ops: { file: out/sent.jsonl }
  spare: { file: "out/${STAGE}.jsonl" }
alerts:
  - { name: new problem, when: level>=warn, new: true, cooldown: 0, resolved: false, notify: ops }
  - { name: new message, when: source=jobs.log, new: true, cooldown: 0, resolved: false, notify: ops }
  - { name: quiet, silence: 366d, per: source, notify: ops }
