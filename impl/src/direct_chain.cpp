#include "direct_chain.hpp"

#include <utility>

#include "admission.hpp"
#include "validation.hpp"

namespace bbca {
namespace {

// 2Δ for all to abandon the view, Δ for their messages, 2Δ to fetch a block, and Δ to spare.
Ticks leader_wait(const NodeConfig& config) { return 6 * config.delta; }

// 2Δ for the leader to enter, its wait, 3Δ to deliver the proposal, BBCA's other trips, and Δ to
// spare.
Ticks view_timeout(const NodeConfig& config) {
  return leader_wait(config) + (config.broadcast == BroadcastForm::linear ? 10 : 8) * config.delta;
}

}  // namespace

void DirectChain::init() {
  try_propose();
  enter_view(1);
}

void DirectChain::receive(NodeId from, const Message& message) {
  if (from >= committee().size()) return emit(Dropped{from, Refusal::unknown_node});
  if (const auto* wish = std::get_if<Wish>(&message)) {
    receive_wish(from, *wish);
  } else if (const auto* new_view = std::get_if<NewView>(&message)) {
    receive_new_view(from, *new_view);
  } else {
    Replica::receive(from, message);
  }
  learn_delivered_certificates();
  try_propose();
}

// Rule 1: certificates. Nothing here probes, so rushing one cannot starve its view (E13, E22).

void DirectChain::upon_new_view(const BlockPtr& block) {
  if (block->certificate) learn(*block->certificate);
}

void DirectChain::learn(const Certificate& certificate) {
  if (certificate.kind == Certificate::Kind::complete) try_commit(certificate);
  const View v = certificate.bid.view;
  if (v <= highest_view()) return;
  highest_ = std::make_shared<Certificate>(certificate);
  if (v <= abandoned_) return;  // Too late: the leader has been told, and the lock stays as told.
  send_new_view(v);
  send_wish(certified_.wish(v));
}

void DirectChain::send_new_view(View v) { emit(Send{get_proposer(v + 1), NewView{v, highest_}}); }

// Rule 2: view synchronization.

void DirectChain::send_wish(const std::optional<Wish>& wish) {
  if (wish) emit(Send{everyone, *wish});
}

void DirectChain::receive_wish(NodeId from, const Wish& wish) {
  Pacemaker& pacemaker = wish.reason == Wish::Reason::timeout ? timed_out_ : certified_;
  send_wish(pacemaker.receive(from, wish.view));
  if (timed_out_.agreed() > abandoned_) abandon(timed_out_.agreed());
  if (pacemaker.agreed() >= view()) enter_view(pacemaker.agreed() + 1);
}

// A leader that has not proposed yet runs the view's timer in two parts, the first for its wait.
void DirectChain::enter_view(View v) {
  set_view(v);
  waiting_ = get_proposer(v) == self() && proposed_ < v;
  emit(SetTimer{v, waiting_ ? leader_wait(config()) : view_timeout(config())});
}

void DirectChain::upon_timeout(View v) {
  if (v != view()) return;
  if (!std::exchange(waiting_, false)) return send_wish(timed_out_.wish(v));
  emit(SetTimer{v, view_timeout(config()) - leader_wait(config())});
  waited_ = v;
  try_propose();
}

// Rule 3: abandoning. Every view above the lock answers noadopt, so none can get a READY later.
void DirectChain::abandon(View v) {
  const bool has_left = v <= left();
  for (View skipped = v; skipped > left(); --skipped) {
    if (const auto adopted = bbca_probe(skipped))
      highest_ = std::make_shared<Certificate>(*adopted);
  }
  abandoned_ = v;
  lock_ = highest_view();
  if (!has_left) send_new_view(v);
}

// Rule 4: the leader.

void DirectChain::receive_new_view(NodeId from, const NewView& message) {
  if (const auto refusal = check_new_view(message)) return emit(Dropped{from, *refusal});
  if (message.view <= new_views_[from]) return;
  new_views_[from] = message.view;
  awaited_.erase(from);
  if (!message.certificate) return;
  awaited_.emplace(from, *message.certificate);
  const Digest digest = as_digest(message.certificate->value).value();
  if (!dag().find(digest)) emit(Send{from, FetchRequest{digest}});
}

std::optional<Refusal> DirectChain::check_new_view(const NewView& message) const {
  if (get_proposer(message.view + 1) != self()) return Refusal::not_the_leader;
  if (!message.certificate) return std::nullopt;
  const InstanceId certified = message.certificate->bid;
  if (certified.view > message.view) return Refusal::certified_too_high;
  return check_block_certificate(committee(), bid(certified.view), *message.certificate);
}

void DirectChain::learn_delivered_certificates() {
  std::erase_if(awaited_, [&](const auto& entry) {
    const auto& [from, certificate] = entry;
    if (!dag().find(as_digest(certificate.value).value())) return false;
    if (const auto refusal = check_certified_block(dag(), certificate)) {
      emit(Dropped{from, *refusal});
    } else {
      learn(certificate);
    }
    return true;
  });
}

void DirectChain::try_propose() {
  const View v = left() + 1;
  if (v <= proposed_ || get_proposer(v) != self()) return;
  const bool certified = highest_view() == v - 1;  // Either kind, but of no older view (E22).
  const bool heard_all = awaited_.empty() && std::ranges::min(new_views_) >= v - 1;
  if (!certified && !heard_all && waited_ != v) return;
  proposed_ = v;
  const BlockPtr embedded = highest_ ? new_view_block(*highest_) : nullptr;
  const BlockPtr& carrier = embedded ? embedded : dag().genesis();
  bbca_broadcast(backbone_block(v, {carrier->digest()}), embedded);
}

// Rule 5: the guard. A backbone block names its parent's certificate, and need prove no more.

bool DirectChain::accepts_justification(const Block& backbone) const {
  if (backbone.justification.size() != 1) return false;
  const BlockPtr carrier = dag().find(backbone.justification.front());
  return (carrier->certificate || carrier == dag().genesis()) &&
         carrier->view == dag().highest_certificate(backbone)->view;
}

bool DirectChain::may_echo(const Block& backbone) const {
  const View parent = dag().highest_certificate(backbone)->view;
  if (parent + 1 == backbone.view) return true;
  return abandoned_ + 1 == backbone.view && parent >= lock_;
}

}  // namespace bbca
