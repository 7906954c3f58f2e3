#include "replica.hpp"

#include <algorithm>

#include "admission.hpp"

namespace bbca {

Replica::Replica(Identity identity, NodeConfig config)
    : identity_(std::move(identity)),
      config_(std::move(config)),
      dag_(committee()),
      commit_rule_(dag_),
      held_votes_(committee().size(), config_.leaders.longest_gap),
      held_blocks_(config_.held_blocks),
      peer_has_(committee().size()) {}

NodeId Replica::get_proposer(View view) const { return config_.leaders.leader(view); }

void Replica::receive(NodeId from, const Message& message) {
  if (from >= committee().size()) {
    emit(Dropped{from, Refusal::unknown_node});
  } else if (const auto* proposal = std::get_if<Proposal>(&message)) {
    if (proposal->embedded) receive_block(from, proposal->embedded);  // E17
    receive_block(from, proposal->block);
    receive_vote(from, Init{bid(proposal->block->view), as_value(proposal->block->digest())});
  } else if (const auto* announcement = std::get_if<Announcement>(&message)) {
    receive_block(from, announcement->block);
  } else if (const auto* request = std::get_if<FetchRequest>(&message)) {
    answer_fetch(from, request->digest);
  } else if (const auto* reply = std::get_if<FetchReply>(&message)) {
    receive_fetched(from, reply->block);
  } else if (std::holds_alternative<Init>(message)) {
    emit(Dropped{from, Refusal::unexpected_message});
  } else {
    receive_vote(from, message);
  }
}

// The chain's P(m): m is the digest of a valid backbone block of the instance's view. Until that
// block is delivered the answer is "not yet" (E6), so P is applied here, in front of the instance.
void Replica::receive_vote(NodeId from, const Message& message) {
  const auto subject = subject_of(message);
  if (!subject) return emit(Dropped{from, Refusal::unexpected_message});
  const View view = subject->bid.view;
  if (view == 0 || subject->bid != bid(view)) return emit(Dropped{from, Refusal::wrong_instance});
  const auto digest = as_digest(subject->value);
  if (!digest) return emit(Dropped{from, Refusal::invalid_value});
  const BlockPtr block = dag_.find(*digest);
  if (!block) {
    if (held_votes_.hold(from, view, message)) emit(Dropped{from, Refusal::evicted});
  } else if (block->kind != Block::Kind::backbone || block->view != view) {
    emit(Dropped{from, Refusal::invalid_value});
  } else if (std::holds_alternative<Init>(message) && !may_echo(*block)) {
    emit(Dropped{from, Refusal::locked});
  } else {
    run_instance(view, from, message);
  }
}

// Made on first use, never reset (E6) and never stopped (E13).
Replica::Instance& Replica::instance(View view) {
  if (const auto found = instances_.find(view); found != instances_.end()) return found->second;
  Instance fresh = config_.broadcast == BroadcastForm::linear
                       ? Instance(LinearBbca(identity_, bid(view)))
                       : Instance(Bbca(identity_, bid(view)));  // 6:18
  return instances_.emplace(view, std::move(fresh)).first->second;
}

void Replica::run_instance(View view, NodeId from, const Message& message) {
  const auto receive = [&](auto& bbca) { return bbca.receive(from, message); };
  for (Effect& effect : std::visit(receive, instance(view))) {
    if (const auto* complete = std::get_if<Complete>(&effect)) {
      emit(*complete);
      upon_complete(complete->certificate);
    } else {
      emit(std::move(effect));
    }
  }
}

void Replica::bbca_broadcast(const BlockPtr& block, const BlockPtr& embedded) {
  const auto broadcast = [&](auto& bbca) { return bbca.broadcast(as_value(block->digest())); };
  for (Effect& effect : std::visit(broadcast, instance(block->view))) {
    Message& message = std::get<Send>(effect).message;
    if (std::holds_alternative<Init>(message)) message = Proposal{block, embedded};
    emit(std::move(effect));
  }
}

std::optional<Certificate> Replica::bbca_probe(View view) {
  auto adopted = std::visit([](auto& bbca) { return bbca.probe(); }, instance(view));
  emit(Probed{bid(view), adopted});
  return adopted;
}

void Replica::try_commit(const Certificate& complete) {
  commit_rule_.try_commit(dag_, dag_.certified(complete), effects_);
}

void Replica::send_data(Bytes payload) {
  broadcast(make_block({.kind = Block::Kind::data, .view = view_, .payload = std::move(payload)}));
}

BlockPtr Replica::backbone_block(View view, std::vector<Digest> justification) {
  return make_block(
      {.kind = Block::Kind::backbone, .view = view, .justification = std::move(justification)});
}

BlockPtr Replica::new_view_block(const Certificate& certificate) {
  return make_block(
      {.kind = Block::Kind::new_view, .view = certificate.bid.view, .certificate = certificate});
}

BlockPtr Replica::noadopt_block(View view) {
  const Signature noadopt = identity_.sign({Statement::Kind::noadopt, bid(view), {}});
  return make_block({.kind = Block::Kind::new_view, .view = view, .noadopt = noadopt});
}

BlockPtr Replica::make_block(BlockContent content) {
  content.author = self();
  content.sequence = dag_.latest(self())->sequence + 1;
  // Safety needs the highest certificate (E8), and censorship resistance the rest (E18).
  std::vector<Digest>& references = content.references;
  references.reserve(committee().size() + 1);
  references.push_back(dag_.highest_certificate()->digest());  // 6:61
  for (NodeId author = 0; author < committee().size(); ++author) {
    references.push_back(dag_.latest(author)->digest());
  }
  std::ranges::sort(references);
  references.erase(std::unique(references.begin(), references.end()), references.end());
  if (content.kind != Block::Kind::data && !payloads_.empty()) {
    content.payload = std::move(payloads_.front());
    payloads_.pop_front();
  }
  auto block = std::make_shared<const Block>(std::move(content), identity_);
  dag_.add(block);
  emit(Deliver{block});
  return block;
}

}  // namespace bbca
