#include "simulator/network.hpp"

#include <algorithm>

namespace bbca::check {
namespace {

bool matches(const moves::Filter& filter, const Envelope& envelope) {
  return filter.kinds.has(envelope.kind) && filter.to[envelope.to] &&
         filter.from[envelope.receive.from];
}

// Moves what matches to the end of `to`, and keeps the order of both lists.
void transfer(const moves::Filter& filter, std::vector<Envelope>& from, std::vector<Envelope>& to) {
  std::size_t kept = 0;
  for (Envelope& envelope : from) {
    if (matches(filter, envelope)) {
      to.push_back(std::move(envelope));
    } else if (&from[kept++] != &envelope) {
      from[kept - 1] = std::move(envelope);
    }
  }
  from.resize(kept);
}

void shuffle(std::vector<Envelope>& envelopes, Sequence& random) {
  for (std::size_t i = envelopes.size(); i > 1; --i) {
    std::swap(envelopes[i - 1], envelopes[random.below(i)]);
  }
}

}  // namespace

Traffic traffic_of(const Message& message) {
  if (const auto* vote = std::get_if<Vote>(&message)) {
    return vote->kind == Vote::Kind::echo ? Traffic::echo : Traffic::ready;
  }
  if (const auto* certificate = std::get_if<Certificate>(&message)) {
    return certificate->kind == Certificate::Kind::adopt ? Traffic::echo : Traffic::ready;
  }
  if (const auto* announcement = std::get_if<Announcement>(&message)) {
    return announcement->block->kind == Block::Kind::data ? Traffic::data : Traffic::new_view;
  }
  if (std::holds_alternative<Init>(message) || std::holds_alternative<Proposal>(message)) {
    return Traffic::init;
  }
  if (std::holds_alternative<NewView>(message) || std::holds_alternative<Wish>(message)) {
    return Traffic::new_view;
  }
  return Traffic::fetch;
}

void Network::post(Envelope envelope) {
  limits_.messages.add();
  if (std::holds_alternative<FetchReply>(*envelope.receive.message)) {
    replies_[{envelope.receive.from, envelope.seat}].push_back(envelope.receive);
    envelope.receive.message = nullptr;
  }
  if (wheel_.empty()) {
    in_flight_.push_back(std::move(envelope));
  } else {
    schedule(std::move(envelope));
  }
}

inputs::Receive Network::open(Envelope envelope) {
  if (envelope.receive.message) return std::move(envelope.receive);
  auto& link = replies_[{envelope.receive.from, envelope.seat}];
  inputs::Receive oldest = std::move(link.front());
  link.pop_front();
  return oldest;
}

std::vector<Envelope> Network::take(const moves::Deliver& deliver) {
  limits_.looks.add(in_flight_.size());
  std::vector<Envelope> taken;
  taken.reserve(in_flight_.size());
  transfer(deliver.filter, in_flight_, taken);
  if (deliver.order == Order::newest) std::ranges::reverse(taken);
  if (deliver.order == Order::shuffled) shuffle(taken, random_);
  const std::size_t arriving = deliver.limit == 0 ? taken.size() : deliver.limit;
  const std::size_t first_returned = in_flight_.size();
  for (std::size_t i = 0; i < taken.size(); ++i) {
    if (i >= arriving || (deliver.duplicate && taken[i].receive.message)) {
      in_flight_.push_back(taken[i]);
    }
  }
  if (deliver.order == Order::newest) {
    std::reverse(in_flight_.begin() + static_cast<std::ptrdiff_t>(first_returned),
                 in_flight_.end());
  }
  taken.resize(std::min(taken.size(), arriving));
  return taken;
}

void Network::postpone(const moves::Filter& filter) {
  limits_.looks.add(in_flight_.size());
  transfer(filter, in_flight_, postponed_);
}

void Network::resume(const moves::Filter& filter) {
  limits_.looks.add(postponed_.size());
  transfer(filter, postponed_, in_flight_);
}

void Network::stabilize(const NodeSet& crashed) {
  wheel_.resize(scenario_.delta + 1);
  resume({});
  for (Envelope& envelope : std::exchange(in_flight_, {})) {
    if (!crashed[envelope.receive.from]) schedule(std::move(envelope));
  }
}

void Network::schedule(Envelope envelope) {
  const AfterGst& after = *scenario_.after_gst;
  const NodeId from = envelope.receive.from;
  Ticks delay = scenario_.delta;
  if (!after.links.empty()) {
    delay = after.links[from][envelope.to];
  } else if (!after.slow[from] && !after.slow[envelope.to]) {
    const Ticks slowest = after.slowest == 0 ? scenario_.delta : after.slowest;
    delay = after.fastest + random_.below(slowest - after.fastest + 1);
  }
  wheel_[(now_ + delay) % wheel_.size()].push_back(std::move(envelope));
  ++on_the_way_;
}

void Network::tick(std::vector<Envelope>& due) {
  limits_.ticks.add();
  due.clear();
  due.swap(wheel_[++now_ % wheel_.size()]);
  on_the_way_ -= due.size();
  if (scenario_.seed != 0) shuffle(due, random_);
}

}  // namespace bbca::check
