#include "adversary/adversary.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace bbca::check {
namespace {

bool depends_on_value(const Scenario& scenario, Forgery forgery) {
  using enum Forgery;
  return forgery == echo || forgery == ready || forgery == adopt || forgery == complete ||
         (forgery == init && !scenario.is_chain());
}

// Marks `tip` and its ancestors, and returns the ones that were not marked, parents first.
std::vector<const KnownBlock*> mark_history(std::vector<bool>& marks, const KnownBlock& tip) {
  std::vector<const KnownBlock*> found;
  for (std::vector<const KnownBlock*> open{&tip}; !open.empty();) {
    const KnownBlock* next = open.back();
    open.pop_back();
    if (next->index == 0 || marks[next->index]) continue;
    marks[next->index] = true;
    found.push_back(next);
    open.insert(open.end(), next->parents.begin(), next->parents.end());
  }
  std::ranges::sort(found, {}, &KnownBlock::index);
  return found;
}

}  // namespace

std::vector<Adversary::Shot> Adversary::attack(const moves::Attack& attack) {
  std::vector<NodeId> attackers;
  for (const FaultyNode& faulty : scenario_.faulty) {
    if (attack.from[faulty.node]) attackers.push_back(faulty.node);
  }
  if (attackers.empty()) return {};

  struct Made {
    View view;
    Bytes value;
    Volley volley;
  };
  std::vector<Made> made;
  std::vector<Shot> shots;
  for (NodeId to = 0; to < scenario_.nodes; ++to) {
    if (!attack.to[to] || !evidence_.correct()[to]) continue;
    const View own = evidence_.view_of(to);  // 0 if the node has wrongly entered no view.
    if (scenario_.is_chain() && attack.ahead <= 0 && own <= static_cast<View>(-attack.ahead))
      continue;
    const View view =
        scenario_.is_chain() ? own + static_cast<View>(attack.ahead) : attack.instance;
    Bytes value = depends_on_value(scenario_, attack.send) ? value_for(attack, view, to) : Bytes{};
    auto same = std::ranges::find_if(
        made, [&](const Made& old) { return old.view == view && old.value == value; });
    if (same == made.end()) {
      const Aim aim{attack, attackers, view, value};
      same = made.insert(same, {view, value, forge(aim)});
      if (scenario_.is_direct()) add_direct_messages(same->volley, aim);
    }
    // Each receiver gets another sibling first, and so builds on another.
    const std::size_t size = same->volley.size();
    const std::size_t first = attack.send == Forgery::siblings ? to : 0;
    for (std::size_t i = 0; i < size; ++i) shots.push_back({to, same->volley[(first + i) % size]});
  }
  return shots;
}

// Backing whatever each receiver has echoed is the strongest way to equivocate.
Bytes Adversary::value_for(const moves::Attack& attack, View view, NodeId receiver) const {
  const ViewEvidence& seen = evidence_.at(view);
  if (!attack.value) {
    for (const Ballot& ballot : seen.ballots) {
      if (std::ranges::count(ballot.echoes, receiver, &SignedBy::signer) > 0) return ballot.value;
    }
    if (!seen.ballots.empty()) return seen.ballots.front().value;
  }
  const std::uint32_t choice = attack.value.value_or(0);
  if (!scenario_.is_chain()) return letter(choice);
  if (choice == invalid_value) return as_value(evidence_.latest(receiver).block->digest());
  if (seen.proposals.empty()) return {};
  return as_value(seen.proposals[choice % seen.proposals.size()]->block->digest());
}

Adversary::Volley Adversary::forge(const Aim& aim) {
  const bool chain = scenario_.is_chain();
  Volley volley;
  switch (aim.attack.send) {
    case Forgery::init: return chain ? propose(aim) : inits(aim);
    case Forgery::echo: return votes(aim, Vote::Kind::echo);
    case Forgery::ready: return votes(aim, Vote::Kind::ready);
    case Forgery::adopt: return certify(aim, Certificate::Kind::adopt);
    case Forgery::complete: return certify(aim, Certificate::Kind::complete);
    case Forgery::future_votes: return future_votes(aim);
    case Forgery::noadopt: return chain ? noadopts(aim) : volley;
    case Forgery::siblings:
    case Forgery::chain:
    case Forgery::orphans: return chain ? data(aim) : volley;
    case Forgery::replay:
      for (std::size_t i = 0; i < aim.attack.count; ++i) {
        if (const MessagePtr& old = evidence_.recent(aim.attack.value.value_or(0) + i)) {
          volley.push_back({aim.attackers[i % aim.attackers.size()], old});
        }
      }
      break;
    case Forgery::fetch:
      for (NodeId i = 0; i < aim.attack.count; ++i) {
        const Digest wanted =
            chain ? evidence_.latest(i % scenario_.nodes).block->digest() : Digest{};
        add(volley, aim.attackers.front(), FetchRequest{wanted});
      }
      break;
  }
  return volley;
}

std::vector<BlockPtr> Adversary::answer(const FaultyNode& faulty, NodeId requester,
                                        std::size_t asker, const Digest& digest) {
  const KnownBlock* wanted = evidence_.find(digest);
  if (wanted == nullptr || faulty.fetches == Fetches::ignore) return {};
  std::vector<bool>& has = already_has_[asker];
  has.resize(evidence_.block_count());
  if (evidence_.correct()[requester]) mark_history(has, evidence_.latest(requester));
  std::vector<BlockPtr> reply;
  for (const KnownBlock* known : mark_history(has, *wanted)) reply.push_back(known->block);
  if (faulty.fetches == Fetches::garble) {  // Backwards, with a block too many and a bad one.
    std::ranges::reverse(reply);
    reply.push_back(evidence_.latest(faulty.node).block);
    reply.push_back(noadopt(faulty.node, evidence_.frontier(), {.flaw = Flaw::wrong_view}));
  }
  return reply;
}

const Identity& Adversary::key_of(NodeId faulty) const {
  if (evidence_.correct()[faulty])
    throw std::logic_error("the adversary took a correct node's key");
  return evidence_.keys().members[faulty];
}

void Adversary::add(Volley& volley, NodeId from, Message message) {
  volley.push_back({from, std::make_shared<const Message>(std::move(message))});
}

}  // namespace bbca::check
