// Compiled with -fno-access-control: it reads the instance's own fields, and so the library needs
// no accessor for a test.
#include "observed_node.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <stdexcept>

namespace bbca::refinement {
namespace {

using nlohmann::json;

// Sorted but not made unique, so that a vote that was counted twice shows.
json signers(const std::vector<SignedBy>& votes) {
  std::multiset<NodeId> nodes;
  for (const SignedBy& vote : votes) nodes.insert(vote.signer);
  return nodes;
}

json members(const std::vector<bool>& flags) {
  json nodes = json::array();
  for (NodeId node = 0; node < flags.size(); ++node) {
    if (flags[node]) nodes.push_back(node);
  }
  return nodes;
}

json fields(const Bbca& node) {
  json state{{"echo", node.echo_},
             {"ready", node.ready_},
             {"abort", node.abort_},
             {"receivedEcho", members(node.received_echo_)},
             {"receivedReady", members(node.received_ready_)},
             {"nEcho", json::object()},
             {"nReady", json::object()}};
  for (const auto& [m, votes] : node.pending_msgs_) {
    if (!votes.n_echo.empty()) state["nEcho"][name_of(m)] = signers(votes.n_echo);
    if (!votes.n_ready.empty()) state["nReady"][name_of(m)] = signers(votes.n_ready);
  }
  return state;
}

json fields(const LinearBbca& node) {
  return {{"echo", node.echo_},
          {"abort", node.abort_},
          {"held", node.adopted_ ? json::array({name_of(node.adopted_->value)}) : json::array()},
          {"echoes", signers(node.echoes_)},
          {"readies", signers(node.readies_)}};
}

std::variant<Bbca, LinearBbca> make_node(Form form, const Identity& identity, InstanceId bid,
                                         const Predicate& valid) {
  if (form == Form::linear) return LinearBbca(identity, bid, valid);
  return Bbca(identity, bid, valid);
}

}  // namespace

Form form_named(const std::string& name) {
  if (name == "all-to-all") return Form::all_to_all;
  if (name == "linear") return Form::linear;
  throw std::invalid_argument("the form must be all-to-all or linear, not " + name);
}

std::string name_of(const Bytes& value) {
  const auto is_letter = [](std::uint8_t byte) { return byte >= 'a' && byte <= 'z'; };
  if (value.size() <= 16 && std::ranges::all_of(value, is_letter)) {
    return {value.begin(), value.end()};
  }
  std::string name = "#";
  const Digest digest = sha256(value);
  for (const std::uint8_t byte : std::span(digest).first(4)) {
    name += "0123456789abcdef"[byte / 16];
    name += "0123456789abcdef"[byte % 16];
  }
  return name;
}

ObservedNode::ObservedNode(Form form, const Identity& identity, InstanceId bid,
                           const Predicate& valid)
    : identity_(identity), bid_(bid), node_(make_node(form, identity, bid, valid)) {}

Effects ObservedNode::broadcast(const Bytes& m) {
  try {
    return record(std::visit([&](auto& node) { return node.broadcast(m); }, node_));
  } catch (const std::logic_error&) {
    return record(Effects{});
  }
}

Effects ObservedNode::probe() {
  return record(Effects{Probed{bid_, std::visit([](auto& node) { return node.probe(); }, node_)}});
}

Effects ObservedNode::receive(NodeId from, const Message& message) {
  return record(std::visit([&](auto& node) { return node.receive(from, message); }, node_));
}

ObservedNode::Label ObservedNode::label(NodeId author, const Message& message) const {
  const Committee& committee = identity_.committee();
  if (const auto* init = std::get_if<Init>(&message); init != nullptr && init->bid == bid_) {
    return {"INIT", init->value};
  }
  if (const auto* vote = std::get_if<Vote>(&message);
      vote != nullptr && vote->bid == bid_ && !check_vote(committee, author, *vote)) {
    return {vote->kind == Vote::Kind::echo ? "ECHO" : "READY", vote->value};
  }
  if (const auto* cert = std::get_if<Certificate>(&message);
      cert != nullptr && cert->bid == bid_ && !check_certificate(committee, *cert)) {
    return {cert->kind == Certificate::Kind::adopt ? "ADOPT" : "COMPLETE", cert->value};
  }
  return {"junk", {}};
}

Effects ObservedNode::record(Effects effects) {
  outputs_.clear();
  for (const Effect& effect : effects) {
    if (!std::holds_alternative<Dropped>(effect)) outputs_.push_back(record(effect));
  }
  return effects;
}

// An output that the model cannot make gets a kind that the model does not have.
ObservedNode::Label ObservedNode::record(const Effect& effect) {
  if (const auto* send = std::get_if<Send>(&effect)) {
    const auto [kind, value] = label(identity_.self(), send->message);
    const bool to_sender =
        std::holds_alternative<LinearBbca>(node_) && std::holds_alternative<Vote>(send->message);
    const bool addressed = to_sender ? send->to == bid_.sender : !send->to;
    sent_[kind].insert(name_of(value));
    return {addressed ? kind : "misaddressed " + kind, value};
  }
  if (const auto* complete = std::get_if<Complete>(&effect)) {
    const auto [kind, value] = label(identity_.self(), complete->certificate);
    completed_.insert(name_of(value));
    return {kind == "COMPLETE" ? "complete" : "complete with " + kind, value};
  }
  if (const auto* probed = std::get_if<Probed>(&effect)) {
    if (!probed->adopted) return {"noadopt", {}};
    const auto [kind, value] = label(identity_.self(), *probed->adopted);
    adopted_.insert(name_of(value));
    return {kind == "ADOPT" ? "adopt" : "adopt with " + kind, value};
  }
  return {"an effect of the chain", {}};
}

std::string ObservedNode::report() const {
  json state = std::visit([](const auto& node) { return fields(node); }, node_);
  state["sent"] = sent_;
  state["adopted"] = adopted_;
  state["completed"] = completed_;
  json pairs = json::array();
  for (const auto& [kind, value] : outputs_) pairs.push_back(json::array({kind, name_of(value)}));
  return json{{"state", std::move(state)}, {"outputs", std::move(pairs)}}.dump();
}

}  // namespace bbca::refinement
