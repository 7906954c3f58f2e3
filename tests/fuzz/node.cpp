// One node of each protocol gets a real run's inputs in any order, mixed with arbitrary messages
// and with altered ones that a faulty key has signed afresh. It must never throw, and whatever it
// sends must decode.
#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <set>

#include "recorded.hpp"

namespace bbca::check {
namespace {

class Feeder {
 public:
  Feeder(FuzzedDataProvider& data, const Trace& trace)
      : data_(data),
        trace_(trace),
        keys_(keys_for(trace.scenario.signatures, trace.scenario.nodes)),
        node_(reference_process(trace.scenario, keys_.members[fuzzed_node])),
        digests_{genesis(keys_.committee)->digest()} {}

  void run() {
    play_next();  // A chain's first input starts it.
    while (data_.remaining_bytes() > 0) {
      switch (byte() % 8) {
        case 0:
        case 1: play_next(); break;
        case 2: give(any_recorded()); break;
        case 3: give({byte() % 5U, any_recorded().message}); break;
        case 4: give_bytes(data_.ConsumeBytes<std::uint8_t>(byte())); break;
        case 5: give_bytes(altered(encode(*any_recorded().message))); break;
        case 6:
          give_signed(byte() % 2 == 0 ? Message(Proposal{block(), block()})
                                      : Announcement{block()});
          break;
        default: step(inputs::Timeout{byte()});
      }
    }
  }

 private:
  std::uint8_t byte() { return data_.ConsumeIntegral<std::uint8_t>(); }
  const Identity& faulty() const { return keys_.members[faulty_node]; }

  // Channels are authenticated, so only a proposal that the node has made can come from itself.
  bool is_possible(const Input& input) const {
    const auto* receive = std::get_if<inputs::Receive>(&input);
    if (receive == nullptr || receive->from != fuzzed_node) return true;
    const auto* proposal = std::get_if<Proposal>(receive->message.get());
    return proposal == nullptr || proposed_.contains(proposal->block->view);
  }

  void step(const Input& input) {
    if (!is_possible(input)) return;
    for (const Effect& effect : node_->step(0, input)) {
      if (const auto* deliver = std::get_if<Deliver>(&effect)) {
        digests_.push_back(deliver->block->digest());
      } else if (const auto* send = std::get_if<Send>(&effect)) {
        if (!std::holds_alternative<Message>(decode(encode(send->message)))) std::abort();
        if (const auto* own = std::get_if<Proposal>(&send->message))
          proposed_.insert(own->block->view);
      }
    }
  }

  void give(const inputs::Receive& receive) { step(receive); }

  void play_next() {
    while (next_ < trace_.steps.size() && trace_.steps[next_].node != fuzzed_node) ++next_;
    if (next_ < trace_.steps.size()) step(trace_.steps[next_++].input);
  }

  inputs::Receive any_recorded() {
    for (std::size_t i = data_.ConsumeIntegral<std::uint16_t>();; ++i) {
      const Input& input = trace_.steps[i % trace_.steps.size()].input;
      if (const auto* receive = std::get_if<inputs::Receive>(&input)) return *receive;
    }
  }

  Bytes altered(Bytes bytes) {
    for (int left = byte() % 4; left > 0; --left) {
      const std::size_t place = data_.ConsumeIntegral<std::uint16_t>() % bytes.size();
      bytes[place] = byte();
    }
    return bytes;
  }

  void give_bytes(const Bytes& bytes) {
    const auto decoded = decode(bytes);
    if (const auto* message = std::get_if<Message>(&decoded)) give_signed(*message);
  }

  void give_signed(Message message) {
    if (auto* vote = std::get_if<Vote>(&message)) {
      *vote = make_vote(faulty(), vote->kind, vote->bid, vote->value);
    } else if (auto* proposal = std::get_if<Proposal>(&message)) {
      proposal->block = sign(*proposal->block);
    } else if (auto* announcement = std::get_if<Announcement>(&message)) {
      announcement->block = sign(*announcement->block);
    } else if (auto* reply = std::get_if<FetchReply>(&message)) {
      reply->block = sign(*reply->block);
    }
    give({faulty_node, std::make_shared<const Message>(std::move(message))});
  }

  BlockPtr sign(BlockContent content) const {
    content.author = faulty_node;
    if (content.noadopt) {
      const InstanceId bid = trace_.scenario.bid(content.view);
      content.noadopt = faulty().sign({Statement::Kind::noadopt, bid, {}});
    }
    return std::make_shared<const Block>(std::move(content), faulty());
  }

  // Any block over what the node has delivered, with any certificate that the run has seen.
  BlockPtr block() {
    BlockContent content{.kind = static_cast<Block::Kind>(1 + byte() % 3)};
    content.view = byte() < 250 ? byte() % 9 : data_.ConsumeIntegral<View>();
    content.sequence = byte() < 250 ? byte() : data_.ConsumeIntegral<std::uint64_t>();
    for (auto* list : {&content.references, &content.justification}) {
      for (int left = byte() % 4; left > 0; --left)
        list->push_back(digests_[byte() % digests_.size()]);
    }
    std::ranges::sort(content.references);
    if (byte() % 4 == 1) content.noadopt.emplace();
    if (byte() % 4 == 1) {
      const MessagePtr source = any_recorded().message;
      if (const BlockPtr* carrier = blocks_in(*source)[0])
        content.certificate = (*carrier)->certificate;
    }
    return sign(std::move(content));
  }

  FuzzedDataProvider& data_;
  const Trace& trace_;
  const Keys& keys_;
  std::unique_ptr<Process> node_;
  std::vector<Digest> digests_;
  std::set<View> proposed_;
  std::size_t next_ = 0;
};

}  // namespace
}  // namespace bbca::check

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace bbca::check;
  static std::map<Protocol, Trace> runs;
  FuzzedDataProvider provider(data, std::min<std::size_t>(size, 1024));
  const auto protocol =
      static_cast<Protocol>(provider.ConsumeIntegral<std::uint8_t>() % count_of<Protocol>);
  if (!runs.contains(protocol)) runs.emplace(protocol, recorded_run(protocol));
  Feeder(provider, runs.at(protocol)).run();
  return 0;
}
