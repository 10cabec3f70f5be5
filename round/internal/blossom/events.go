package blossom

// In place of an edge, an event may have noEdge or one of these.
const (
	expansion = noEdge - 1 // of the set whose label is from
	planting  = noEdge - 2 // of a tree at to
)

// An event is an arc that becomes tight.
type event struct {
	time int64
	arc
}

// An eventQueue yields events by time. Those that are due at once come in the
// order of their arrival, which makes a search among ties breadth-first.
type eventQueue struct {
	due    []event
	taken  int
	loaded int     // of the due events
	later  []event // a binary heap
}

func (q *eventQueue) reset() { *q = eventQueue{due: q.due[:0], later: q.later[:0]} }

func (q *eventQueue) push(e event, now int64) {
	if e.time == now {
		q.due = append(q.due, e)
		return
	}
	i := len(q.later)
	q.later = append(q.later, e)
	for ; i > 0 && q.later[(i-1)/2].time > e.time; i = (i - 1) / 2 {
		q.later[i] = q.later[(i-1)/2]
	}
	q.later[i] = e
}

// pop returns the first event, if it comes before horizon.
func (q *eventQueue) pop(horizon int64) (event, bool) {
	if q.taken < len(q.due) {
		q.taken++
		return q.due[q.taken-1], q.due[q.taken-1].time < horizon
	}
	if len(q.later) == 0 || q.later[0].time >= horizon {
		return event{}, false
	}
	q.due, q.taken, q.loaded = q.due[:0], 0, 0
	first, last := q.later[0], q.later[len(q.later)-1]
	heap := q.later[:len(q.later)-1]
	i := 0
	for child := 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].time < heap[child].time {
			child++
		}
		if heap[child].time >= last.time {
			break
		}
		heap[i] = heap[child]
	}
	q.later[i] = last
	q.later = heap
	return first, true
}
