#include "baselines/consistent_broadcast.hpp"

#include <utility>

namespace bbca::check {

ConsistentBroadcast::ConsistentBroadcast(Identity identity, InstanceId bid, BroadcastForm form)
    : identity_(std::move(identity)),
      bid_(bid),
      linear_(form == BroadcastForm::linear),
      heard_(identity_.committee().size()) {}

// The sender echoes at once, as Figure 5's does.
Effects ConsistentBroadcast::broadcast(const Bytes& value) {
  Effects out = echo(value);
  out.emplace(out.begin(), Send{std::nullopt, Init{bid_, value}});
  return out;
}

Effects ConsistentBroadcast::receive(NodeId from, const Message& message) {
  if (const auto* vote = std::get_if<Vote>(&message)) return upon_echo(from, *vote);
  if (const auto* init = std::get_if<Init>(&message)) {
    return init->bid == bid_ && from == bid_.sender ? echo(init->value) : Effects{};
  }
  const auto* relayed = std::get_if<Certificate>(&message);
  if (relayed == nullptr || relayed->bid != bid_ || relayed->kind != Certificate::Kind::adopt ||
      check_certificate(identity_.committee(), *relayed)) {
    return {};
  }
  return deliver(*relayed);
}

Effects ConsistentBroadcast::echo(const Bytes& value) {
  if (std::exchange(echoed_, true)) return {};
  const auto to = linear_ ? std::optional(bid_.sender) : std::nullopt;
  return {Send{to, make_vote(identity_, Vote::Kind::echo, bid_, value)}};
}

Effects ConsistentBroadcast::upon_echo(NodeId from, const Vote& vote) {
  if (gathered_ || vote.bid != bid_ || vote.kind != Vote::Kind::echo || heard_[from] ||
      check_vote(identity_.committee(), from, vote)) {
    return {};
  }
  heard_[from] = true;
  std::vector<SignedBy>& echoes = echoes_[vote.value];
  echoes.push_back({from, vote.signature});
  if (echoes.size() < identity_.committee().quorum()) return {};
  gathered_ = true;
  Certificate quorum =
      make_certificate(Certificate::Kind::adopt, bid_, vote.value, std::move(echoes));
  if (linear_) return {Send{std::nullopt, std::move(quorum)}};
  return deliver(std::move(quorum));
}

Effects ConsistentBroadcast::deliver(Certificate certificate) {
  if (std::exchange(delivered_, true)) return {};
  return {Complete{std::move(certificate)}};
}

}  // namespace bbca::check
