#include "bbca/certificate.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace bbca {
namespace {

Statement statement_of(const Vote& vote) {
  const bool is_echo = vote.kind == Vote::Kind::echo;
  return {is_echo ? Statement::Kind::echo : Statement::Kind::ready, vote.bid, vote.value};
}

Statement statement_of(const Certificate& cert) {
  const bool is_adopt = cert.kind == Certificate::Kind::adopt;
  return {is_adopt ? Statement::Kind::echo : Statement::Kind::ready, cert.bid, cert.value};
}

}  // namespace

Vote make_vote(const Identity& voter, Vote::Kind kind, InstanceId bid, Bytes value) {
  Vote vote{kind, bid, std::move(value), {}};
  vote.signature = voter.sign(statement_of(vote));
  return vote;
}

Certificate make_certificate(Certificate::Kind kind, InstanceId bid, Bytes value,
                             std::vector<SignedBy> votes) {
  std::ranges::sort(votes, {}, &SignedBy::signer);
  return {kind, bid, std::move(value), std::move(votes)};
}

std::optional<Refusal> check_vote(const Committee& committee, NodeId voter, const Vote& vote) {
  if (!committee.verify(voter, statement_of(vote), vote.signature)) return Refusal::bad_signature;
  return std::nullopt;
}

std::optional<Refusal> check_certificate(const Committee& committee,
                                         const Certificate& certificate) {
  const auto& votes = certificate.votes;
  // Strictly ascending, so that counting votes counts signers.
  if (std::ranges::adjacent_find(votes, std::greater_equal(), &SignedBy::signer) != votes.end()) {
    return Refusal::unordered_signers;
  }
  if (votes.size() < committee.quorum()) return Refusal::no_quorum;
  if (votes.back().signer >= committee.size()) return Refusal::unknown_node;
  const Statement statement = statement_of(certificate);
  for (const SignedBy& vote : votes) {
    if (!committee.verify(vote.signer, statement, vote.signature)) return Refusal::bad_signature;
  }
  return std::nullopt;
}

}  // namespace bbca
