site_name: treeproof
theme:
  name: readthedocs
  # It would load a script from another host.
  highlightjs: false
# The site then works from a folder too.
use_directory_urls: false
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
hooks:
  - scripts/mkdocs_hooks.py
nav:
  - index.md
  - Tutorials:
      - tutorial-parser.md
      - tutorial-audit.md
      - tutorial-new-language.md
  - For parser users:
      - check.md
      - repair.md
      - encoder.md
      - second-opinions.md
      - estimates.md
      - profiles.md
      - evaluate.md
      - plug-ins.md
      - pipelines.md
      - diagrams.md
      - gallery.md
      - placements.md
      - compare.md
  - For treebank maintainers:
      - audit.md
      - columns.md
      - apply.md
      - audit-ci.md
      - treebank-settings.md
      - consistency.md
      - derivation-trees.md
      - review.md
      - annotation-tools.md
      - parse.md
      - growing.md
      - projection.md
      - rule-packs.md
  - For operators:
      - running.md
      - grammars.md
      - jobs.md
      - redis.md
      - access.md
      - deployment.md
      - operations.md
      - upgrading.md
  - For contributors:
      - development.md
      - architecture.md
      - contrast.md
      - methods.md
      - benchmarks.md
  - Reference:
      - glossary.md
      - commands.md
      - python-api.md
      - python-reference.md
      - http-api.md
      - python-client.md
      - javascript-client.md
      - formats.md
