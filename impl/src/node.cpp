#include "bbca/node.hpp"

#include <stdexcept>
#include <utility>

#include "chain.hpp"
#include "direct_chain.hpp"

namespace bbca {
namespace {

constexpr Ticks max_delta = Ticks{1} << 56U;

Bytes within_limit(Bytes payload) {
  if (payload.size() > max_payload_bytes) throw std::length_error("the payload is over 1 MiB");
  return payload;
}

}  // namespace

Node::Node(Identity identity, NodeConfig config) {
  const std::size_t n = identity.committee().size();
  if (!config.leaders.leader) {
    config.leaders = {[n](View view) { return static_cast<NodeId>(view % n); }, n};
  }
  if (config.leaders.longest_gap < n) {
    throw std::invalid_argument("the leader schedule's longest gap is below the committee's size");
  }
  if (config.delta == 0 || config.delta > max_delta) {
    throw std::invalid_argument("delta must be from 1 to 2^56");
  }
  if (config.new_view == NewViewForm::direct) {
    replica_ = std::make_unique<DirectChain>(std::move(identity), std::move(config));
  } else {
    replica_ = std::make_unique<Chain>(std::move(identity), std::move(config));
  }
}

Node::Node(const Node& other) : replica_(other.replica_->clone()) {}
Node::Node(Node&& other) noexcept = default;
Node::~Node() = default;

Node& Node::operator=(Node other) noexcept {
  replica_ = std::move(other.replica_);
  return *this;
}

Effects Node::start() {
  if (replica_->view() != 0) throw std::logic_error("the node has already started");
  replica_->init();
  return replica_->take_effects();
}

Effects Node::receive(NodeId from, const Message& message) {
  started().receive(from, message);
  return replica_->take_effects();
}

Effects Node::timeout(View view) {
  started().upon_timeout(view);
  return replica_->take_effects();
}

Effects Node::send_data(Bytes payload) {
  started().send_data(within_limit(std::move(payload)));
  return replica_->take_effects();
}

void Node::queue_payload(Bytes payload) {
  replica_->queue_payload(within_limit(std::move(payload)));
}

Replica& Node::started() {
  if (replica_->view() == 0) throw std::logic_error("the node has not started");
  return *replica_;
}

}  // namespace bbca
