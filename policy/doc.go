// Package policy is the one door for writes: it authorises a change, validates
// it, and has the store commit it.
//
// A change passes four gates, all while the store holds its writer lock, so
// what counts is the tree and the rights at the moment of saving:
//
//   - Rights. Casbin holds the roles, groups and grants. An admin may do
//     anything; an author may set a few properties on the pages of a granted
//     subtree. Both the operations and the difference that they make are judged.
//   - Values. What a change newly writes must work as it reads. Faults that are
//     already there, or that an import brings along, block nothing.
//   - Takeovers. Sling lets any page claim any URL. Here an author's change must
//     leave alone every URL that reaches somebody else's page or a redirect rule.
//   - Confirmation. A change that adds an error finding or fails a saved check
//     needs an admin's Force, and its revision then says what was overridden.
//
// [Policy.CheckAlias] and [Policy.CheckVanity] take a value through the same
// gates without saving it.
package policy
