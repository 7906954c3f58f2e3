// Figure 6 down to line 69; commit_rule.cpp has the rest. "6:32" is its line 32, and "E12" is
// erratum 12 in spec/errata.md.
#include "chain.hpp"

#include <utility>
#include <vector>

namespace bbca {
namespace {

// 6Δ for all to enter, 3Δ to deliver the proposal, BBCA's other trips, and Δ to spare (E16).
Ticks t_max(const NodeConfig& config) {
  return (config.broadcast == BroadcastForm::linear ? 14 : 12) * config.delta;
}

}  // namespace

void Chain::init() {                                // 6:1
  new_view_blocks_[0].certified = dag().genesis();  // 6:7-8
  enter_view(1);                                    // 6:10, 6:12
}

void Chain::enter_view(View v) {                               // 6:14
  set_view(v);                                                 // 6:15
  emit(SetTimer{v, t_max(config())});                          // 6:16
  const NodeId proposer = get_proposer(v);                     // 6:17
  const NewViewBlocks c = std::move(new_view_blocks_[v - 1]);  // 6:21
  new_view_blocks_.erase(new_view_blocks_.begin(), new_view_blocks_.lower_bound(v));
  if (proposer != self()) return;  // 6:20
  // Whatever let this node enter the view also justifies its proposal, so it never waits (E17).
  std::vector<Digest> prev_view;                 // 6:27
  if (c.certified) {                             // 6:22-24, 6:28, 6:30
    prev_view.push_back(c.certified->digest());  // 6:29, 6:31
  } else {
    for (const auto& [r, block] : c.noadopts) {  // 6:25-26, 6:32
      prev_view.push_back(block->digest());      // 6:33
    }
  }
  const BlockPtr block = backbone_block(v, std::move(prev_view));  // 6:35
  bbca_broadcast(block, v == 1 ? nullptr : c.certified);           // 6:36
}

void Chain::upon_complete(const Certificate& certificate) {  // 6:38
  try_commit(certificate);                                   // 6:39
  if (certificate.bid.view < view()) return;                 // 6:40
  leave_view(certificate);
}

// A node leaves a view in this way on any certificate: completed, adopted or received (E11).
void Chain::leave_view(const Certificate& certificate) {
  const View v = certificate.bid.view;
  const BlockPtr block = new_view_block(certificate);  // 6:41-42
  if (get_proposer(v + 1) == self()) {                 // 6:43
    new_view_blocks_[v].certified = block;             // 6:46
  } else {
    broadcast(block);  // 6:47, 6:49
  }
  enter_view(v + 1);  // 6:51
}

void Chain::upon_timeout(View v) {  // 6:53
  if (v == view()) probe(v);
}

void Chain::probe(View v) {
  if (new_view_blocks_[v].noadopts.contains(self())) return;
  if (const auto adopted = bbca_probe(v)) {  // 6:54
    leave_view(*adopted);                    // 6:55-56, 6:63
  } else {
    const BlockPtr block = noadopt_block(v);  // 6:57, 6:59-60
    broadcast(block);                         // 6:58
    upon_new_view(block);                     // It stays until a quorum agrees (E11).
  }
}

void Chain::upon_new_view(const BlockPtr& block) {  // 6:65
  const View v = block->view;
  if (const auto& certificate = block->certificate) {  // Also its author's second block (E14).
    if (certificate->kind == Certificate::Kind::complete) try_commit(*certificate);  // 6:68
    if (v >= view()) leave_view(*certificate);
    return;
  }
  if (v < view()) return;
  new_view_blocks_[v].noadopts.try_emplace(block->author, block);  // 6:66-67
  // One of f+1 is correct and has given up on v. Join it, and only then follow a quorum (E12).
  if (new_view_blocks_[v].noadopts.size() > committee().faults()) probe(v);
  if (v >= view() && new_view_blocks_[v].noadopts.size() >= committee().quorum()) {
    enter_view(v + 1);  // 6:63
  }
}

}  // namespace bbca
