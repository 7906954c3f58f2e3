// Four nodes commit a payload. The network is a queue that loses nothing, so no timer runs out.
#include <algorithm>
#include <bbca/ed25519.hpp>
#include <bbca/node.hpp>
#include <deque>
#include <iostream>
#include <string>
#include <vector>

int main() {
  // Real secrets are 32 random bytes, and each node knows only its own.
  const std::vector<bbca::ed25519::SecretKey> secrets{{1}, {2}, {3}, {4}};
  std::vector<bbca::PublicKey> keys(secrets.size());
  std::ranges::transform(secrets, keys.begin(), bbca::ed25519::public_key);
  const bbca::Committee committee = bbca::ed25519::committee(keys);
  std::deque<bbca::Node> nodes;
  for (const auto& secret : secrets) nodes.emplace_back(bbca::ed25519::identity(committee, secret));

  struct Packet {
    bbca::NodeId from, to;
    bbca::Message message;  // On a real network: bbca::encode and bbca::decode.
  };
  std::deque<Packet> network;
  std::size_t committed = 0;

  // A real host also answers each bbca::SetTimer with a call of the node's timeout().
  const auto carry_out = [&](bbca::NodeId self, const bbca::Effects& effects) {
    for (const bbca::Effect& effect : effects) {
      if (const auto* send = std::get_if<bbca::Send>(&effect)) {
        for (bbca::NodeId to = 0; to < nodes.size(); ++to) {
          if (!send->to || *send->to == to) network.push_back({self, to, send->message});
        }
      } else if (const auto* commit = std::get_if<bbca::Commit>(&effect)) {
        for (const bbca::BlockPtr& block : commit->blocks) {
          if (block->payload.empty()) continue;
          const std::string text(block->payload.begin(), block->payload.end());
          std::cout << 'n' << self << " commits " << text << " in view " << commit->view << '\n';
          ++committed;
        }
      }
    }
  };

  for (bbca::NodeId id = 0; id < nodes.size(); ++id) carry_out(id, nodes[id].start());
  carry_out(0, nodes[0].send_data({'h', 'e', 'l', 'l', 'o'}));
  while (committed < nodes.size() && !network.empty()) {
    const Packet packet = network.front();
    network.pop_front();
    carry_out(packet.to, nodes[packet.to].receive(packet.from, packet.message));
  }
  return committed == nodes.size() ? 0 : 1;
}
