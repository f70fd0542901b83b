# For a treebank's repository, as .github/workflows/audit.yml.
name: Audit

on: pull_request

permissions:
  contents: read

jobs:
  audit:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install treeproof
        env:
          # A variable of the repository: the git URL of treeproof, with @ and a tag or a commit.
          SOURCE: ${{ vars.TREEPROOF_SOURCE }}
        run: pip install "treeproof[ud] @ git+$SOURCE"
      - name: Audit the edited sentences
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: >-
          treeproof audit . --changed-since "$BASE" --format github
          --rules ud --lang en --strict --jobs 3
