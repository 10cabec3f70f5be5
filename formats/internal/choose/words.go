package choose

import (
	"slices"
	"strings"
	"unicode"
)

// A vocabulary is a set of words in lower case.
type vocabulary []string

func wordsOf(list string) vocabulary { return strings.Fields(list) }

// has also takes a plural.
func (v vocabulary) has(word string) bool {
	return slices.Contains(v, word) || len(word) > 3 && slices.Contains(v, strings.TrimSuffix(word, "s"))
}

func (v vocabulary) hasAny(words []string) bool { return slices.ContainsFunc(words, v.has) }

// What the words in a column's name say of it.
var (
	idWords    = wordsOf("id uid uuid guid key code idx index no nr num number sku isbn")
	labelWords = wordsOf("name title label description desc email username firstname lastname surname")
	sideWords  = wordsOf(`src dst source target dest destination origin from to start end left right first second
		a b i j u v x y l r one two other`)
	scoreWords = wordsOf(`weight score rating similarity sim affinity value profit fit utility benefit gain preference
		compatibility relevance probability prob confidence strength correlation star reward revenue`)
	costWords = wordsOf(`cost distance dist rank ranking penalty loss error latency delay duration dissimilarity
		km kilometer kilometre mile mileage meter metre minute hour second sec eta expense fare pvalue pval evalue
		mse rmse mae euclidean levenshtein mahalanobis hamming haversine kosten coût coste distanz entfernung`)
	// These are as often what a weight counts, or an id.
	looseCostWords = wordsOf("price choice priority diff difference gap wait waiting detour risk days mins len length fee fdr regret mismatch")
	traitWords     = wordsOf(`age gender sex gpa salary height lat lon lng latitude longitude phone zip status active
		note notes comment comments remark remarks reason why`)
	momentWords = wordsOf("timestamp ts date datetime created updated modified epoch unixtime year")
	batchWords  = wordsOf("day month week hour dt ds batch bucket part partition shard chunk run version")
	edgeWords   = wordsOf("edge link rel relation relationship row record pair match interaction transaction txn bid conflict event")

	// Vertices that are matched to another kind, and those that may meet their own.
	thingWords = wordsOf(`item movie film product paper submission job task project course book song track artist
		ad offer campaign coupon room slot shift school college hospital store shop vehicle van truck machine
		topic tag post video game business restaurant listing position seat order lot recipe article album program programme charger depot warehouse`)
	peopleWords = wordsOf(`user customer client member person reviewer student worker employee driver rider agent nurse
		doctor patient teacher applicant candidate buyer seller mentor mentee donor recipient author player node vertex
		tutor pupil tutee bidder passenger courier volunteer judge referee advisor supervisor resident intern`)
	// Roles that one population plays to itself.
	roleWords = wordsOf(`friend follower followee followed following neighbor neighbour sender receiver recipient caller
		callee parent child head tail winner loser home away citing cited rater ratee partner peer contact opponent
		manager payer payee similar related subject object candidate duplicate match`)
)

// splitName returns the words of a name such as userId, user_id or :START_ID(User).
func splitName(name string) (words []string) {
	kind := func(r rune) int {
		switch {
		case unicode.IsLetter(r):
			return 1
		case unicode.IsDigit(r):
			return 2
		}
		return 0
	}
	last := ' '
	for _, r := range bare(name) {
		if kind(r) != 0 {
			if kind(r) != kind(last) || unicode.IsUpper(r) && unicode.IsLower(last) {
				words = append(words, "")
			}
			words[len(words)-1] += string(unicode.ToLower(r))
		}
		last = r
	}
	if n := len(words); n > 0 {
		if stem, ok := strings.CutSuffix(words[n-1], "id"); ok && (thingWords.has(stem) || peopleWords.has(stem) || edgeWords.has(stem)) {
			words = append(words[:n-1], stem, "id")
		}
	}
	return words
}

func isDigits(word string) bool { return word != "" && strings.Trim(word, "0123456789") == "" }

// without joins the words that drop does not pick.
func without(words []string, drop func(word string) bool) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(words), drop), " ")
}

// kindOf is what a column's ids stand for: user for from_user_id, and nothing for src.
func kindOf(words []string) string {
	return without(words, func(w string) bool { return idWords.has(w) || labelWords.has(w) || sideWords.has(w) || isDigits(w) })
}

// Kinds is what the names of two endpoint columns say of their ids.
type Kinds uint8

// The answers.
const (
	OneKind      Kinds = iota // user_a and user_b, or follower and followee
	UnknownKinds              // no names, or two that may be anything
	TwoKinds                  // user and item
)

// KindsOf judges the names of the endpoint columns.
func KindsOf(src, dst string) Kinds {
	a, b := splitName(src), splitName(dst)
	switch {
	case src == "" && dst == "":
		return UnknownKinds
	case slices.Contains([]string{"u i", "uid iid", "uid pid", "uid mid"}, fold(src)+" "+fold(dst)):
		return TwoKinds
	case kindOf(a) == kindOf(b) || kindOf(a) == "" || kindOf(b) == "" || IsCommonName(src) && IsCommonName(dst):
		return OneKind
	case thingWords.hasAny(a) != thingWords.hasAny(b) && !slices.ContainsFunc(strings.Fields(kindOf(a)), vocabulary(b).has):
		return TwoKinds
	case roleWords.hasAny(a) || roleWords.hasAny(b) || slices.ContainsFunc(strings.Fields(kindOf(a)), vocabulary(b).has):
		return OneKind
	case idWords.hasAny(a) && idWords.hasAny(b), thingWords.hasAny(a), peopleWords.hasAny(a) && peopleWords.hasAny(b):
		return TwoKinds
	}
	return UnknownKinds
}
