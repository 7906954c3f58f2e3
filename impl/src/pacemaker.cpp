#include "pacemaker.hpp"

#include <algorithm>
#include <functional>

namespace bbca {

Pacemaker::Pacemaker(const Committee& committee, Wish::Reason reason)
    : reason_(reason),
      faults_(committee.faults()),
      quorum_(committee.quorum()),
      by_peer_(committee.size()),
      ranked_(committee.size()) {}

std::optional<Wish> Pacemaker::wish(View view) {
  if (view <= sent_) return std::nullopt;
  sent_ = view;
  return Wish{reason_, view};
}

std::optional<Wish> Pacemaker::receive(NodeId from, View view) {
  if (view <= by_peer_[from]) return std::nullopt;
  by_peer_[from] = view;
  ranked_ = by_peer_;
  std::ranges::sort(ranked_, std::greater());
  return wish(wished_by(faults_ + 1));  // One of them is correct: join it.
}

}  // namespace bbca
