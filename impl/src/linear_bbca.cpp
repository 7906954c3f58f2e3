// The five steps at the end of §3.
#include "bbca/linear_bbca.hpp"

#include <algorithm>
#include <utility>

#include "admission.hpp"

namespace bbca {

LinearBbca::LinearBbca(Identity identity, InstanceId bid, Predicate valid)
    : identity_(std::move(identity)), bid_(checked(identity_, bid)), valid_(std::move(valid)) {}

// Step 1.
Effects LinearBbca::broadcast(const Bytes& m) {
  require_broadcastable(identity_, bid_, valid_, m, sent_.has_value());
  sent_ = m;
  return only(Send{everyone, Init{bid_, m}});
}

std::optional<Certificate> LinearBbca::probe() {
  if (!adopted_) abort_ = true;
  return adopted_;
}

// Step 2.
Effects LinearBbca::upon_init(NodeId from, const Bytes& m) {
  if (!satisfies(valid_, m)) return drop(from, Refusal::invalid_value);
  if (from != bid_.sender) return drop(from, Refusal::not_the_sender);
  if (std::exchange(echo_, true)) return {};
  return answer_sender(Vote::Kind::echo, m);
}

// Steps 3 and 5, at the sender.
Effects LinearBbca::upon_vote(NodeId from, const Vote& vote) {
  if (vote.value != sent_) return drop(from, Refusal::unexpected_message);
  const bool is_echo = vote.kind == Vote::Kind::echo;
  std::vector<SignedBy>& votes = is_echo ? echoes_ : readies_;
  if (std::ranges::count(votes, from, &SignedBy::signer) > 0) return {};
  if (const auto refusal = check_vote(identity_.committee(), from, vote)) {
    return drop(from, *refusal);
  }
  votes.push_back({from, vote.signature});
  if (votes.size() != identity_.committee().quorum()) return {};
  const auto kind = is_echo ? Certificate::Kind::adopt : Certificate::Kind::complete;
  return only(Send{everyone, make_certificate(kind, bid_, vote.value, votes)});
}

// Step 4, and the end of step 5.
Effects LinearBbca::upon_certificate(NodeId from, const Certificate& certificate) {
  if (!satisfies(valid_, certificate.value)) return drop(from, Refusal::invalid_value);
  if (from != bid_.sender) return drop(from, Refusal::not_the_sender);
  const bool is_adopt = certificate.kind == Certificate::Kind::adopt;
  if (is_adopt ? adopted_.has_value() : completed_) return {};
  if (const auto refusal = check_certificate(identity_.committee(), certificate)) {
    return drop(from, *refusal);
  }
  if (is_adopt) {
    adopted_ = certificate;
    return abort_ ? Effects{} : answer_sender(Vote::Kind::ready, certificate.value);
  }
  completed_ = true;
  return only(Complete{certificate});
}

Effects LinearBbca::answer_sender(Vote::Kind kind, const Bytes& m) const {
  return only(Send{bid_.sender, make_vote(identity_, kind, bid_, m)});
}

Effects LinearBbca::receive(NodeId from, const Message& message) {
  if (const auto refusal = check_route(identity_, bid_, from, message)) return drop(from, *refusal);
  if (const auto* init = std::get_if<Init>(&message)) return upon_init(from, init->value);
  if (const auto* vote = std::get_if<Vote>(&message)) return upon_vote(from, *vote);
  return upon_certificate(from, std::get<Certificate>(message));
}

}  // namespace bbca
