// Forged INITs, votes and certificates.
#include <algorithm>
#include <limits>

#include "adversary/adversary.hpp"

namespace bbca::check {
namespace {

Vote::Kind vote_kind(Certificate::Kind kind) {
  return kind == Certificate::Kind::adopt ? Vote::Kind::echo : Vote::Kind::ready;
}

Certificate::Kind other(Certificate::Kind kind) {
  return kind == Certificate::Kind::adopt ? Certificate::Kind::complete : Certificate::Kind::adopt;
}

View neighbour(View view) { return view == 1 ? 2 : view - 1; }

}  // namespace

Adversary::Volley Adversary::inits(const Aim& aim) const {
  const InstanceId bid = scenario_.bid(aim.view);
  const bool as_sender = std::ranges::count(aim.attackers, bid.sender) > 0;
  Volley volley;
  add(volley, as_sender ? bid.sender : aim.attackers.front(), Init{bid, aim.value});
  return volley;
}

Adversary::Volley Adversary::votes(const Aim& aim, Vote::Kind kind) const {
  Volley volley;
  if (aim.value.empty()) return volley;
  for (const NodeId voter : aim.attackers) {
    add(volley, voter, vote(voter, kind, aim.view, aim.value, aim.attack.flaw));
    volley.insert(volley.end(), aim.attack.count - 1, Forged(volley.back()));
  }
  return volley;
}

Adversary::Volley Adversary::future_votes(const Aim& aim) const {
  Volley volley;
  const NodeId voter = aim.attackers.front();
  for (View ahead = 1; ahead <= aim.attack.count; ++ahead) {
    add(volley, voter, vote(voter, Vote::Kind::echo, aim.view + ahead, as_value({}), Flaw::none));
  }
  return volley;
}

Vote Adversary::vote(NodeId voter, Vote::Kind kind, View view, const Bytes& value,
                     Flaw flaw) const {
  const InstanceId bid = scenario_.bid(view);
  const auto other_kind = kind == Vote::Kind::echo ? Vote::Kind::ready : Vote::Kind::echo;
  Vote made =
      make_vote(flaw == Flaw::other_committee ? evidence_.keys().elsewhere[voter] : key_of(voter),
                flaw == Flaw::wrong_kind ? other_kind : kind,
                flaw == Flaw::wrong_view ? scenario_.bid(neighbour(view)) : bid, value);
  made.kind = kind;
  made.bid = bid;
  if (flaw == Flaw::bad_signature) made.signature[0] ^= 1U;
  if (flaw == Flaw::not_leader) made.bid.sender = (bid.sender + 1) % scenario_.nodes;
  if (flaw == Flaw::malformed) made.value.push_back(0);
  return made;
}

// A flawed certificate is as good as it can be in every other way.
std::optional<Certificate> Adversary::certificate(Certificate::Kind kind, View view,
                                                  const Bytes& value, Flaw flaw) const {
  const std::size_t q = evidence_.thresholds().q;
  const auto n = static_cast<NodeId>(evidence_.thresholds().n);
  if (flaw == Flaw::stale) return view > 1 ? any_certificate(kind, view - 1) : std::nullopt;
  if (flaw == Flaw::wrong_kind || flaw == Flaw::wrong_view) {
    auto real = flaw == Flaw::wrong_kind ? certificate(other(kind), view, value, Flaw::none)
                                         : any_certificate(kind, neighbour(view));
    if (real) {
      real->kind = kind;
      real->bid = scenario_.bid(view);
    }
    return real;
  }
  if (value.empty()) return std::nullopt;

  std::vector<SignedBy> votes;
  const auto sign = [&](NodeId signer, Flaw how) {
    votes.push_back({signer, vote(signer, vote_kind(kind), view, value, how).signature});
  };
  if (flaw == Flaw::other_committee) {
    // Correct nodes too may sit in another committee, and vote there for anything.
    for (NodeId signer = 0; signer < q; ++signer) sign(signer, flaw);
    return make_certificate(kind, scenario_.bid(view), value, votes);
  }
  const bool lacks_a_signer = flaw == Flaw::one_short || flaw == Flaw::repeated_signer ||
                              flaw == Flaw::outsider || flaw == Flaw::bad_signature;
  const Ballot* ballot = evidence_.at(view).ballot(value);
  const std::size_t seen = ballot == nullptr ? 0 : ballot->votes_for(kind).size();
  if (!lacks_a_signer && seen + evidence_.faulty_count() < q) return std::nullopt;
  for (const FaultyNode& faulty : scenario_.faulty) sign(faulty.node, Flaw::none);
  const SignedBy own = votes.front();
  for (std::size_t i = 0; i < seen; ++i) votes.push_back(ballot->votes_for(kind)[i]);
  votes.resize(std::min(votes.size(), lacks_a_signer ? q - 1 : q));
  for (NodeId i = 0; flaw != Flaw::one_short && votes.size() < q; ++i) {
    if (flaw == Flaw::repeated_signer) {
      votes.push_back(own);
    } else if (flaw == Flaw::outsider) {
      votes.push_back(
          {view % 2 == 0 ? n + i : std::numeric_limits<NodeId>::max() - i, own.signature});
    } else if (std::ranges::count(votes, i, &SignedBy::signer) == 0) {
      votes.push_back({i, own.signature});
    }
  }
  return make_certificate(kind, scenario_.bid(view), value, votes);
}

std::optional<Certificate> Adversary::any_certificate(Certificate::Kind kind, View view) const {
  for (const Ballot& ballot : evidence_.at(view).ballots) {
    if (auto made = certificate(kind, view, ballot.value, Flaw::none)) return made;
  }
  return std::nullopt;
}

}  // namespace bbca::check
