// Figure 5, top to bottom. "5:32" is its line 32, and "E4" is erratum 4 in spec/errata.md.
#include "bbca/bbca.hpp"

#include <utility>

#include "admission.hpp"

namespace bbca {

Bbca::Bbca(Identity identity, InstanceId bid, Predicate valid)  // 5:1
    : identity_(std::move(identity)),
      bid_(checked(identity_, bid)),
      valid_(std::move(valid)),
      pending_msgs_(),                                       // 5:3
      received_echo_(identity_.committee().size(), false),   // 5:7
      received_ready_(identity_.committee().size(), false),  // 5:8
      ready_(false),                                         // 5:9
      echo_(false),                                          // 5:10
      abort_(false) {}                                       // 5:11

Effects Bbca::broadcast(const Bytes& m) {                    // 5:13
  require_broadcastable(identity_, bid_, valid_, m, echo_);  // E4
  Effects out = becomes_initialized(m);                      // 5:14
  out.emplace_back(Send{everyone, Init{bid_, m}});           // 5:15
  return out;
}

std::optional<Certificate> Bbca::probe() {                                        // 5:17
  for (const auto& [m, mstate] : pending_msgs_) {                                 // 5:18-19
    if (mstate.n_echo.size() >= identity_.committee().quorum()) {                 // 5:20, E1
      return make_certificate(Certificate::Kind::adopt, bid_, m, mstate.n_echo);  // 5:21
    }
  }
  abort_ = true;        // 5:22-23
  return std::nullopt;  // 5:24
}

Effects Bbca::becomes_initialized(const Bytes& m) {                              // 5:27
  echo_ = true;                                                                  // 5:28
  return only(Send{everyone, make_vote(identity_, Vote::Kind::echo, bid_, m)});  // 5:29
}

Effects Bbca::becomes_ready(const Bytes& m) {                                     // 5:31
  if (abort_) return {};                                                          // 5:32
  ready_ = true;                                                                  // 5:33
  return only(Send{everyone, make_vote(identity_, Vote::Kind::ready, bid_, m)});  // 5:34, E3
}

Effects Bbca::upon_init(NodeId q, const Bytes& m) {                   // 5:37-38
  if (!satisfies(valid_, m)) return drop(q, Refusal::invalid_value);  // 5:39
  if (q != bid_.sender) return drop(q, Refusal::not_the_sender);      // 5:39
  if (echo_) return {};                                               // 5:39
  return becomes_initialized(m);                                      // 5:40
}

Effects Bbca::upon_echo(NodeId q, const Vote& echo) {                          // 5:43-44
  if (!satisfies(valid_, echo.value)) return drop(q, Refusal::invalid_value);  // 5:45
  if (received_echo_[q]) return {};                                            // 5:45
  if (const auto refusal = check_vote(identity_.committee(), q, echo)) return drop(q, *refusal);
  received_echo_[q] = true;                                                 // 5:46
  Votes& mstate = pending_msgs_[echo.value];                                // 5:47
  mstate.n_echo.push_back({q, echo.signature});                             // 5:48
  if (!ready_ && mstate.n_echo.size() == identity_.committee().quorum()) {  // 5:49
    return becomes_ready(echo.value);                                       // 5:50
  }
  return {};
}

// Lines 60 to 62 are struck out in the paper.
Effects Bbca::upon_ready(NodeId q, const Vote& ready) {                         // 5:54-55
  if (!satisfies(valid_, ready.value)) return drop(q, Refusal::invalid_value);  // 5:56
  if (received_ready_[q]) return {};                                            // 5:56
  if (const auto refusal = check_vote(identity_.committee(), q, ready)) return drop(q, *refusal);
  received_ready_[q] = true;                                      // 5:57
  Votes& mstate = pending_msgs_[ready.value];                     // 5:58
  mstate.n_ready.push_back({q, ready.signature});                 // 5:59
  if (mstate.n_ready.size() == identity_.committee().quorum()) {  // 5:63
    const auto kind = Certificate::Kind::complete;
    return only(Complete{make_certificate(kind, bid_, ready.value, mstate.n_ready)});  // 5:64
  }
  return {};
}

Effects Bbca::receive(NodeId from, const Message& message) {
  if (const auto refusal = check_route(identity_, bid_, from, message)) return drop(from, *refusal);
  if (const auto* init = std::get_if<Init>(&message)) return upon_init(from, init->value);
  if (const auto* vote = std::get_if<Vote>(&message)) {
    return vote->kind == Vote::Kind::echo ? upon_echo(from, *vote) : upon_ready(from, *vote);
  }
  return drop(from, Refusal::unexpected_message);
}

}  // namespace bbca
