"""Companies, people, roles and the audit trail."""
