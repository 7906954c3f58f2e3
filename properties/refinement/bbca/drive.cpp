// Usage: drive_bbca FORM NODES SELF. The sender is node 0, and P refuses only the value "bad".
//
// Prints the report of a fresh node, which is state 0. Each line "STATE KIND FROM VALUE" of
// standard input then gives one input to a copy of that earlier state, and prints the report of
// the new state, which gets the next number. All signatures are real Ed25519.
#include <iostream>
#include <stdexcept>

#include "bbca/ed25519.hpp"
#include "observed_node.hpp"

namespace bbca::refinement {
namespace {

constexpr InstanceId bid{.sender = 0, .view = 1};

std::vector<Identity> make_members(std::size_t count) {
  std::vector<ed25519::SecretKey> secrets(count);
  std::vector<PublicKey> keys(count);
  for (std::size_t node = 0; node < count; ++node) {
    secrets[node][0] = static_cast<std::uint8_t>(node);
    keys[node] = ed25519::public_key(secrets[node]);
  }
  const Committee committee = ed25519::committee(keys);
  std::vector<Identity> members;
  members.reserve(count);
  for (const auto& secret : secrets) members.push_back(ed25519::identity(committee, secret));
  return members;
}

Message make_message(const std::vector<Identity>& members, const std::string& kind, NodeId from,
                     const Bytes& m) {
  if (kind == "INIT") return Init{bid, m};
  const bool echoes = kind == "ECHO" || kind == "ADOPT";
  const auto vote_kind = echoes ? Vote::Kind::echo : Vote::Kind::ready;
  if (kind == "ECHO" || kind == "READY") return make_vote(members.at(from), vote_kind, bid, m);
  if (kind != "ADOPT" && kind != "COMPLETE") throw std::invalid_argument("unknown input " + kind);
  std::vector<SignedBy> votes(members.at(0).committee().quorum());
  for (NodeId voter = 0; voter < votes.size(); ++voter) {
    votes[voter] = {voter, make_vote(members.at(voter), vote_kind, bid, m).signature};
  }
  return make_certificate(echoes ? Certificate::Kind::adopt : Certificate::Kind::complete, bid, m,
                          votes);
}

void drive(Form form, const std::vector<Identity>& members, std::size_t self) {
  const Predicate valid = [](const Bytes& m) { return name_of(m) != "bad"; };
  std::vector<ObservedNode> states{ObservedNode(form, members.at(self), bid, valid)};
  std::cout << states[0].report() << '\n';

  std::size_t state = 0;
  std::string kind;
  NodeId from = 0;
  std::string value;
  while (std::cin >> state >> kind >> from >> value) {
    ObservedNode node = states.at(state);
    const Bytes m(value.begin(), value.end());
    if (kind == "probe") {
      node.probe();
    } else if (kind == "broadcast") {
      node.broadcast(m);
    } else {
      node.receive(from, make_message(members, kind, from, m));
    }
    std::cout << node.report() << '\n';
    states.push_back(std::move(node));
  }
  if (!std::cin.eof()) throw std::invalid_argument("a line is not STATE KIND FROM VALUE");
}

}  // namespace
}  // namespace bbca::refinement

int main(int argc, char** argv) try {
  using namespace bbca::refinement;
  const std::vector<std::string> args(argv + 1, argv + argc);
  if (args.size() != 3) throw std::invalid_argument("usage: drive_bbca FORM NODES SELF");
  const std::size_t nodes = std::stoul(args[1]);
  if (nodes > 256) throw std::invalid_argument("NODES must be at most 256");
  std::ios::sync_with_stdio(false);
  std::cin.tie(nullptr);
  drive(form_named(args[0]), make_members(nodes), std::stoul(args[2]));
} catch (const std::exception& error) {
  std::cerr << "drive_bbca: " << error.what() << '\n';
  return 2;
}
