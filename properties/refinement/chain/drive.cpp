// Usage: drive_chain NODES [FAULTY...]
//
// Plays scripts of ChainBehaviours.tla on real nodes. Blocks are numbered from 1 as they are made.
// Each line of standard input is one of
//
//     reset
//     NODE block B | NODE echoes B | NODE readies B | NODE timeout VIEW
//     NODE forge KIND VIEW PAYLOAD BASIS... / EXTRA...
//
// (any further words are ignored) and prints one line: a correct node's state afterwards, as a TLA+
// record.
#include <fmt/ranges.h>

#include <algorithm>
#include <iostream>
#include <set>
#include <sstream>
#include <stdexcept>

#include "outcome.hpp"
#include "simulator/process.hpp"

namespace bbca::refinement {
namespace {

class Player {
 public:
  explicit Player(const check::Scenario& scenario) : evidence_(scenario), seats_(scenario.nodes) {
    for (NodeId node = 0; node < scenario.nodes; ++node) {
      if (!evidence_.correct()[node]) continue;
      seats_[node].process = check::reference_process(scenario, member(node));
      give(node, check::inputs::Start{});
    }
  }

  std::string play(std::istream& line) {
    NodeId node = 0;
    std::string input;
    line >> node >> input;
    if (input == "forge") {
      forge(node, line);
      return "<<>>";
    }
    std::size_t number = 0;
    line >> number;
    if (input == "timeout") {
      give(node, check::inputs::Timeout{number});
    } else if (input == "block") {
      const BlockPtr block = numbered(number);
      const bool proposed = block->kind == Block::Kind::backbone;
      send(block->author, node, proposed ? Message(Proposal{block}) : Announcement{block});
    } else if (input == "echoes" || input == "readies") {
      const auto kind = input == "echoes" ? Vote::Kind::echo : Vote::Kind::ready;
      const Certificate quorum = certify(kind, *numbered(number));
      for (const auto& [voter, signature] : quorum.votes) {
        send(voter, node, Vote{kind, quorum.bid, quorum.value, signature});
      }
    } else {
      throw std::invalid_argument("unknown input '" + input + "'");
    }
    return report(seats_[node]);
  }

 private:
  struct Seat {
    std::unique_ptr<check::Process> process;
    Outcome outcome;
    std::set<std::size_t> delivered, echoed, readied;
  };

  const Identity& member(NodeId node) const { return evidence_.keys().members.at(node); }
  const BlockPtr& numbered(std::size_t number) const { return blocks_.at(number - 1); }

  std::size_t number_of(const Digest& digest) const {
    const auto found = std::ranges::find(blocks_, digest, &Block::digest);
    return static_cast<std::size_t>(found - blocks_.begin()) + 1;
  }

  void send(NodeId from, NodeId to, Message message) {
    give(to, check::inputs::Receive{from, std::make_shared<const Message>(std::move(message))});
  }

  void give(NodeId node, const check::Input& input) {
    Seat& seat = seats_.at(node);
    if (!seat.process) throw std::invalid_argument("a faulty node takes no input");
    const Effects effects = seat.process->step(0, input);
    evidence_.record(node, effects);
    for (const Effect& effect : effects) {
      seat.outcome.apply(evidence_, effect);
      if (const auto* deliver = std::get_if<Deliver>(&effect)) {
        if (deliver->block->author == node) blocks_.push_back(deliver->block);
        seat.delivered.insert(number_of(deliver->block->digest()));
      }
      const auto* out = std::get_if<Send>(&effect);
      if (const auto* vote = out == nullptr ? nullptr : std::get_if<Vote>(&out->message)) {
        auto& voted = vote->kind == Vote::Kind::echo ? seat.echoed : seat.readied;
        voted.insert(number_of(as_digest(vote->value).value()));
      }
    }
  }

  // The faulty nodes' votes, and as few as will do of those that correct nodes really sent.
  Certificate certify(Vote::Kind vote, const Block& block) const {
    const auto kind =
        vote == Vote::Kind::echo ? Certificate::Kind::adopt : Certificate::Kind::complete;
    const InstanceId bid = evidence_.scenario().bid(block.view);
    const Bytes value = as_value(block.digest());
    const check::Ballot* ballot = evidence_.at(block.view).ballot(value);
    if (ballot == nullptr || !evidence_.can_certify(*ballot, kind)) {
      throw std::runtime_error("the nodes have not sent the votes for this certificate");
    }
    std::vector<SignedBy> votes = ballot->votes_for(kind);
    votes.resize(evidence_.thresholds().q - evidence_.faulty_count());
    for (const check::FaultyNode& faulty : evidence_.scenario().faulty) {
      votes.push_back({faulty.node, make_vote(member(faulty.node), vote, bid, value).signature});
    }
    return make_certificate(kind, bid, value, std::move(votes));
  }

  std::vector<Digest> read_digests(std::istream& line) const {
    std::vector<Digest> digests;
    for (std::string word; line >> word && word != "/";) {
      digests.push_back(numbered(std::stoul(word))->digest());
    }
    std::ranges::sort(digests);
    return digests;
  }

  void forge(NodeId author, std::istream& line) {
    BlockContent content{
        .kind = Block::Kind::new_view, .author = author, .sequence = blocks_.size() + 1};
    std::string kind;
    unsigned payload = 0;
    line >> kind >> content.view >> payload;
    content.payload = {static_cast<std::uint8_t>(payload)};
    std::vector<Digest> basis = read_digests(line);
    content.references = read_digests(line);
    if (kind == "backbone") {
      if (basis.empty()) basis.push_back(evidence_.genesis().block->digest());
      content.kind = Block::Kind::backbone;
      content.justification = std::move(basis);
    } else if (kind == "noadopt") {
      const InstanceId bid = evidence_.scenario().bid(content.view);
      content.noadopt = member(author).sign({Statement::Kind::noadopt, bid, {}});
    } else {
      content.certificate = certify(kind == "adopt" ? Vote::Kind::echo : Vote::Kind::ready,
                                    *numbered(number_of(basis.at(0))));
    }
    blocks_.push_back(std::make_shared<const Block>(std::move(content), member(author)));
    evidence_.record(blocks_.back());
  }

  std::string report(const Seat& seat) {
    const auto payload_of = [](const Block& block) {
      return block.payload.empty() ? 0U : block.payload.front();
    };
    return fmt::format(
        "[view |-> {}, highest |-> {}, made |-> {}, log |-> {}, "
        "delivered |-> {}, echoed |-> {}, readied |-> {}]",
        seat.outcome.view, seat.outcome.highest, seat.outcome.sent_text(evidence_),
        seat.outcome.committed_text(evidence_, payload_of), seat.delivered, seat.echoed,
        seat.readied);
  }

  check::Evidence evidence_;
  std::vector<Seat> seats_;
  std::vector<BlockPtr> blocks_;
};

// Once a node has left the model, the rest of its script may make no sense. The next one still
// does.
void drive(const check::Scenario& scenario) {
  auto player = std::make_unique<Player>(scenario);
  for (std::string line; std::getline(std::cin, line);) {
    if (line == "reset") {
      player = std::make_unique<Player>(scenario);
      continue;
    }
    try {
      std::istringstream words(line);
      fmt::print("{}\n", player->play(words));
    } catch (const std::exception& error) {
      fmt::print("[error |-> {:?}]\n", error.what());
    }
  }
}

}  // namespace
}  // namespace bbca::refinement

int main(int argc, char** argv) try {
  using namespace bbca;
  const std::vector<std::string> args(argv + 1, argv + argc);
  if (args.empty()) throw std::invalid_argument("usage: drive_chain NODES [FAULTY...]");
  const std::size_t nodes = std::stoul(args[0]);
  if (nodes == 0 || nodes > check::max_nodes) throw std::invalid_argument("NODES is out of range");
  check::Scenario scenario{.protocol = check::Protocol::chain, .nodes = static_cast<NodeId>(nodes)};
  for (std::size_t i = 1; i < args.size(); ++i) {
    const std::size_t faulty = std::stoul(args[i]);
    if (faulty >= nodes) throw std::invalid_argument("a faulty node is not in the committee");
    scenario.faulty.push_back({static_cast<NodeId>(faulty)});
  }
  refinement::drive(scenario);
} catch (const std::exception& error) {
  std::cerr << "drive_chain: " << error.what() << '\n';
  return 2;
}
