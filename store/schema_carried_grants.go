package store

import (
	"slices"

	"go.etcd.io/bbolt"
)

// recordCarriedGrants adds to each revision of format 1 the grants that its moves carried.
// They are in the audit trail: in its author's name, between its time and the next revision's.
func recordCarriedGrants(tx *bbolt.Tx) error {
	var grantChanges []AuditEntry
	err := eachRecord(tx, auditBucket, func(_ []byte, entry AuditEntry) error {
		isEdit := entry.Action == UserChanged || entry.Action == GroupChanged
		if isEdit && len(entry.Changes) == 1 && entry.Changes[0].Field == "grants" {
			grantChanges = append(grantChanges, entry)
		}
		return nil
	})
	if err != nil || len(grantChanges) == 0 {
		return err
	}

	var next revisionRecord // It is zero for the last revision.
	for number := range countDown(lastRevision(tx)) {
		record, _, err := getRecord[revisionRecord](tx, revisionsBucket, encodeNumber(number))
		if err != nil {
			return err
		}
		record.Carried = carriedAccordingTo(grantChanges, record, next)
		if len(record.Carried) > 0 {
			if err := putRecord(tx, revisionsBucket, encodeNumber(number), record); err != nil {
				return err
			}
		}
		next = record
	}
	return nil
}

// carriedAccordingTo returns the grants that a revision carried, as audit entries show them.
func carriedAccordingTo(grantChanges []AuditEntry, revision, next revisionRecord) []carriedGrant {
	if len(revision.Moves) == 0 {
		return nil
	}
	var ops []Op
	for _, move := range revision.Moves {
		ops = append(ops, Move{Path: move.From, To: move.To})
	}
	var all []carriedGrant
	for _, entry := range grantChanges {
		tooEarly := entry.Time.Before(revision.Time)
		tooLate := !next.Time.IsZero() && entry.Time.After(next.Time)
		if tooEarly || tooLate || entry.Actor != revision.Author {
			continue
		}
		holder := grantHolder{User: entry.User, Group: entry.Group}
		grants := entry.Changes[0]
		_, carried := holder.move(grants.Before, grantMovesBetween(grants.Before, grants.After, ops))
		all = append(all, carried...)
	}
	return all
}

// grantMovesBetween returns the moves by which ops explain a change of one holder's grants.
func grantMovesBetween(before, after []string, ops []Op) []grantMove {
	var moves []grantMove
	for _, grant := range before {
		to := pathAfter(grant, ops)
		if to == grant || !slices.Contains(after, to) {
			continue
		}
		replaced := slices.ContainsFunc(before, func(other string) bool { return pathAfter(other, ops) == grant })
		if replaced || !slices.Contains(after, grant) {
			moves = append(moves, grantMove{from: grant, to: to})
		}
	}
	return moves
}
