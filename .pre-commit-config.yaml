# The tools are those that `./run test` puts in .venv, so the hooks and CI agree on versions.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: import-linter
        name: import-linter
        entry: .venv/bin/lint-imports
        language: system
        files: \.py$|^pyproject\.toml$
        pass_filenames: false
      - id: released-migrations
        name: released migrations are unchanged
        # 4d76025 is the last release. Always run, since a deleted file triggers no hook.
        entry: git --no-pager diff --cached --exit-code --name-status --no-renames --diff-filter=MD 4d76025 -- '*/migrations/*.py'
        language: system
        always_run: true
        pass_filenames: false
