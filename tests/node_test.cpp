// The chain's node: validation, views, commits and its interface. n0 is the node under test.
#include <map>
#include <stdexcept>

#include "helpers.hpp"

namespace bbca::test {
namespace {

// n0 has delivered the proposal of view 1.
class InViewOne : public testing::Test, protected Forge {
 protected:
  InViewOne() { give({first}); }

  Effects give(const std::vector<BlockPtr>& blocks) {
    Effects out;
    for (const BlockPtr& block : blocks) out += node.receive(3, Announcement{block});
    return out;
  }

  // What n0 does with a block, which must not depend on how the block travels.
  std::string reaction(const BlockPtr& block) const {
    std::string announced = outline(Node(node).receive(3, Announcement{block}));
    EXPECT_EQ(outline(Node(node).receive(3, FetchReply{block})), announced);
    EXPECT_TRUE(outline(Node(node).receive(3, Proposal{first, block})).starts_with(announced));
    const Effects proposed = Node(node).receive(bid(block->view).sender, Proposal{block, nullptr});
    EXPECT_TRUE(outline(proposed).starts_with(announced));
    EXPECT_TRUE(announced.starts_with("deliver") || all<Send>(proposed).empty());
    return announced;
  }

  std::string reaction(const BlockPtr& block, const std::function<void(BlockContent&)>& change) {
    return reaction(edited(block, change));
  }

  Node node = started(keys[0]);
  const BlockPtr first = backbone(1, {genesis});
  const Certificate adopted = certify(adopt, first);
};

using Validation = InViewOne;
using Fault = InViewOne;
using Views = InViewOne;
using Commits = InViewOne;

TEST_F(Validation, AcceptsEachKindOfBlock) {
  EXPECT_EQ(reaction(data(1, {first})), "deliver");
  EXPECT_EQ(reaction(backbone(1, {genesis})), "deliver");
  EXPECT_EQ(reaction(noadopt(1, 1)), "deliver");
  EXPECT_EQ(reaction(new_view(1, adopted)), "deliver, deliver, send, enter 2");
  EXPECT_EQ(reaction(new_view(1, certify(complete, first))),
            "deliver, commit 1, deliver, send, enter 2");
}

TEST_F(Validation, RefusesAnOversizedPayload) {
  EXPECT_EQ(reaction(data(1), [](auto& b) { b.payload.resize(max_payload_bytes); }), "deliver");
  EXPECT_EQ(reaction(data(1), [](auto& b) { b.payload.resize(max_payload_bytes + 1); }),
            "too-large");
}

TEST_F(Validation, RefusesAFalseAuthor) {
  EXPECT_EQ(reaction(data(1), [](auto& b) { b.author = 4; }), "unknown-node");
  EXPECT_EQ(reaction(data(1), [](auto& b) { b.author = 2; }), "bad-signature");
  EXPECT_EQ(reaction(data(1), [](auto& b) { b.author = 0; }), "bad-signature");
  EXPECT_EQ(reaction(backbone(2, {genesis}), [](auto& b) { b.view = 1; }), "not-the-leader");
}

TEST_F(Validation, RefusesFieldsThatDoNotFitTheKind) {
  const char* malformed = "malformed-block";
  EXPECT_EQ(reaction(data(1), [](auto& b) { b.view = 0; }), malformed);
  EXPECT_EQ(reaction(data(1), [](auto& b) { b.sequence = 0; }), malformed);
  EXPECT_EQ(reaction(data(1), [](auto& b) { b.kind = Block::Kind::new_view; }), malformed);
  EXPECT_EQ(reaction(data(1), [&](auto& b) { b.certificate = adopted; }), malformed);
  EXPECT_EQ(reaction(noadopt(1, 1), [](auto& b) { b.kind = Block::Kind::data; }), malformed);
  EXPECT_EQ(reaction(noadopt(1, 1), [&](auto& b) { b.certificate = adopted; }), malformed);
  EXPECT_EQ(reaction(first, [](auto& b) { b.kind = Block::Kind::data; }), malformed);
  EXPECT_EQ(reaction(first, [&](auto& b) { b.certificate = adopted; }), malformed);
  EXPECT_EQ(reaction(backbone(1, {})), malformed);
}

TEST_F(Validation, RefusesTooManyOrUnorderedReferences) {
  std::vector<BlockPtr> many{data(1), data(1), data(2), data(2), data(3)};
  give(many);
  EXPECT_EQ(reaction(data(1, many)), "deliver");
  EXPECT_EQ(reaction(data(1, many), [](auto& b) { std::ranges::reverse(b.references); }),
            "bad-references");
  EXPECT_EQ(reaction(data(1, {first, first})), "bad-references");
  EXPECT_EQ(reaction(backbone(2, many)), "bad-references");
  many.push_back(first);
  EXPECT_EQ(reaction(data(1, many)), "bad-references");
}

TEST_F(Validation, RefusesANoadoptOfAnotherViewOrAuthor) {
  EXPECT_EQ(reaction(noadopt(1, 5), [](auto& b) { b.view = 1; }), "bad-signature");
  EXPECT_EQ(reaction(noadopt(1, 1), [&](auto& b) { b.noadopt = noadopt(2, 1)->noadopt; }),
            "bad-signature");
}

TEST_F(Validation, RefusesACertificateForAnythingButTheViewsBackboneBlock) {
  const BlockPtr plain = data(1);
  give({plain});
  const Bytes value = as_value(first->digest());
  EXPECT_EQ(reaction(new_view(1, certify(adopt, {2, 1}, value))), "wrong-instance");
  EXPECT_EQ(reaction(new_view(1, certify(adopt, bid(1), bytes("a")))), "invalid-value");
  EXPECT_EQ(reaction(new_view(1, certify(adopt, plain))), "wrong-certified-block");
  EXPECT_EQ(reaction(new_view(1, certify(complete, bid(2), value))), "wrong-certified-block");
}

TEST_F(Validation, RefusesAProposalWithoutAJustificationFromTheViewBefore) {
  const BlockPtr certified = new_view(1, adopted);
  const BlockPtr plain = data(3);
  const std::vector said{noadopt(1, 1), noadopt(2, 1), noadopt(3, 1), noadopt(1, 1), noadopt(3, 2)};
  give({certified, plain});
  give(said);
  EXPECT_EQ(reaction(backbone(2, {certified})), "deliver");
  EXPECT_EQ(reaction(backbone(2, {said[0], said[1], said[2]})), "deliver");
  const std::map<std::string, BlockPtr> unjustified = {
      {"genesis", backbone(2, {genesis})},
      {"a stale certificate", backbone(3, {certified})},
      {"stale noadopts", backbone(3, {said[0], said[1], said[2]})},
      {"one short", backbone(2, {said[0], said[1]})},
      {"one block twice", backbone(2, {said[0], said[1], said[0]})},
      {"one author twice", backbone(2, {said[0], said[1], said[3]})},
      {"a noadopt of another view", backbone(2, {said[0], said[1], said[4]})},
      {"a data block", backbone(2, {said[0], said[1], plain})},
      {"a backbone block", backbone(2, {first})},
      {"both kinds", backbone(2, {certified, said[1]})}};
  for (const auto& [why, block] : unjustified) {
    EXPECT_EQ(reaction(block), "bad-justification") << why;
  }
}

TEST_F(Validation, RefusesAProposalWhoseHistoryCertifiesItsOwnView) {  // E9
  const BlockPtr certified = new_view(1, adopted);
  const BlockPtr between = data(2, {certified});
  give({certified, between});
  EXPECT_EQ(reaction(backbone(1, {genesis}, {between})), "certified-too-high");
}

TEST_F(Validation, RefusesVotesForAnythingButTheViewsBackboneBlock) {
  const BlockPtr plain = data(1);
  give({plain});
  const auto reaction_to = [&](InstanceId instance, const Bytes& value) {
    return outline(node.receive(2, make_vote(keys[2], echo, instance, value)));
  };
  EXPECT_EQ(reaction_to(bid(0), as_value(genesis->digest())), "wrong-instance");
  EXPECT_EQ(reaction_to({2, 1}, as_value(first->digest())), "wrong-instance");
  EXPECT_EQ(reaction_to(bid(1), bytes("a")), "invalid-value");
  EXPECT_EQ(reaction_to(bid(1), as_value(plain->digest())), "invalid-value");
  EXPECT_EQ(reaction_to(bid(2), as_value(first->digest())), "invalid-value");
}

TEST_F(Validation, RefusesMessagesFromTheWrongPeerOrProtocol) {
  EXPECT_EQ(outline(node.receive(4, Announcement{data(1)})), "unknown-node");
  EXPECT_EQ(outline(node.receive(2, Proposal{first, nullptr})), "not-the-sender");
  for (const Message& message :
       std::vector<Message>{Init{bid(1), as_value(first->digest())}, adopted, NewView{}, Wish{}}) {
    EXPECT_EQ(outline(node.receive(1, message)), "unexpected-message");
  }
  EXPECT_EQ(outline(node.receive(1, Proposal{first, nullptr})), "ECHO");
}

TEST_F(Fault, ACertificateRelabelledWithAnotherViewKindOrCommitteeIsRefused) {
  const BlockPtr good = new_view(3, adopted);
  EXPECT_EQ(reaction(good, [](auto& b) { b.view = 100; }), "wrong-instance");
  EXPECT_EQ(reaction(new_view(3, {adopt, bid(100), adopted.value, adopted.votes})),
            "bad-signature");
  EXPECT_EQ(reaction(good, [](auto& b) { b.certificate->kind = complete; }), "bad-signature");
  const auto& elsewhere = check::keys_for(check::Signatures::ideal, 4).elsewhere;
  EXPECT_EQ(reaction(new_view(3, certify(adopt, bid(1), adopted.value, elsewhere))),
            "bad-signature");
  for (const auto& [voter, signature] : adopted.votes) {
    EXPECT_EQ(outline(node.receive(voter, Vote{ready, bid(1), adopted.value, signature})),
              "bad-signature");
    const Vote foreign = make_vote(elsewhere[voter], ready, bid(1), adopted.value);
    EXPECT_EQ(outline(node.receive(voter, foreign)), "bad-signature");
  }
  EXPECT_EQ(outline(node.timeout(1)), "noadopt, deliver, send") << "still in view 1";
}

TEST_F(Fault, AnUnsignedCertificateForGenesisIsRefused) {
  for (const auto kind : {adopt, complete}) {
    const Bytes value = as_value(genesis->digest());
    EXPECT_EQ(reaction(new_view(3, {kind, bid(7), value, {}})), "no-quorum");
    EXPECT_EQ(reaction(new_view(3, {kind, bid(0), value, {}})), "malformed-block");
  }
  EXPECT_EQ(reaction(backbone(7, {genesis})), "bad-justification");
}

TEST_F(Fault, ABadlyCertifiedBlockIsRefusedWhenItIsFetchedToo) {
  const BlockPtr bad =
      edited(new_view(3, adopted), [](auto& b) { b.certificate->votes.pop_back(); });
  const BlockPtr child = data(3, {bad});
  EXPECT_EQ(outline(give({bad})), "no-quorum");
  EXPECT_EQ(outline(give({child})), "FETCH");
  EXPECT_EQ(outline(node.receive(3, FetchReply{bad})), "no-quorum");
  EXPECT_EQ(outline(node.receive(3, FetchReply{child})), "missing-ancestor");
}

TEST_F(Views, ATimeoutWithAnEchoQuorumAdoptsAndMovesOn) {
  for (const NodeId voter : {1U, 2U, 3U}) node.receive(voter, vote(voter, echo, first));
  const Effects effects = node.timeout(1);
  EXPECT_EQ(outline(effects), "adopt, deliver, send, enter 2");
  EXPECT_EQ(sent<Announcement>(effects).at(0).block->certificate, adopted);
  EXPECT_EQ(outline(node.timeout(1)), "") << "a stale timer";
  EXPECT_EQ(outline(node.timeout(3)), "") << "a timer that was never set";
}

TEST_F(Views, NoadoptIsSaidOnceAndWaitsForAQuorumOfAuthors) {  // E11, E14
  EXPECT_EQ(outline(node.timeout(1)), "noadopt, deliver, send");
  EXPECT_EQ(outline(node.timeout(1)), "");
  EXPECT_EQ(outline(give({noadopt(1, 1), noadopt(1, 1)})), "deliver, deliver");
  EXPECT_EQ(outline(give({noadopt(2, 1)})), "deliver, enter 2");
}

TEST_F(Views, MoreThanFNoadoptsMakeANodeProbeBeforeItLeaves) {  // E12
  EXPECT_EQ(outline(give({noadopt(1, 1)})), "deliver");
  EXPECT_EQ(reaction(noadopt(2, 1)), "deliver, noadopt, deliver, send, enter 2");
  for (const NodeId voter : {1U, 2U, 3U}) node.receive(voter, vote(voter, echo, first));
  EXPECT_EQ(reaction(noadopt(2, 1)), "deliver, adopt, deliver, send, enter 2");
}

// At n = 5 two noadopts make a node say its own for a later view, without taking it there.
TEST(Stall, ANoadoptForALaterViewStillHoldsOnceThatViewIsEntered) {  // E6
  const auto& keys = members(5);
  Node node = started(keys[0]);
  const auto noadopt = [&](NodeId author, View view) {
    const InstanceId bid{static_cast<NodeId>(view), view};
    const BlockContent content{.kind = Block::Kind::new_view,
                               .author = author,
                               .view = view,
                               .sequence = view,
                               .noadopt = keys[author].sign({Statement::Kind::noadopt, bid, {}})};
    return std::make_shared<const Block>(content, keys[author]);
  };
  Effects effects;
  for (const NodeId author : {1U, 2U})
    effects += node.receive(author, Announcement{noadopt(author, 2)});
  EXPECT_EQ(all<Probed>(effects).at(0).bid.view, 2U);
  BlockContent proposal{.kind = Block::Kind::backbone, .author = 2, .view = 2, .sequence = 3};
  for (const NodeId author : {1U, 2U, 3U, 4U}) {
    effects += node.receive(author, Announcement{noadopt(author, 1)});
    proposal.justification.push_back(noadopt(author, 1)->digest());
  }
  EXPECT_EQ(all<SetTimer>(effects).back().view, 2U);
  const auto block = std::make_shared<const Block>(proposal, keys[2]);
  effects = node.receive(2, Proposal{block, nullptr});
  for (const NodeId voter : {1U, 2U, 3U, 4U}) {
    effects += node.receive(voter, make_vote(keys[voter], echo, {2, 2}, as_value(block->digest())));
  }
  EXPECT_EQ(outline(effects), "deliver, ECHO");
}

TEST_F(Views, ACertificateCountsAfterItsAuthorsNoadopt) {  // E14
  give({noadopt(1, 1)});
  EXPECT_EQ(reaction(new_view(1, adopted)), "deliver, deliver, send, enter 2");
}

// Each author's latest block says nothing of the certificate here.
TEST_F(Views, ABlockReferencesTheLatestOfEachAuthorAndTheHighestCertificate) {  // E8, E18
  give({noadopt(1, 2), noadopt(2, 2)});  // In view 3, n0 makes no block of the certificate.
  const BlockPtr previous = sent<Announcement>(node.send_data({})).at(0).block;
  const std::vector expected{previous, new_view(1, adopted), data(1), data(2), data(3)};
  give(expected);
  EXPECT_EQ(sent<Announcement>(node.timeout(3)).at(0).block->references,
            data(0, expected)->references);
}

TEST_F(Commits, AnAdoptedViewIsCommittedWithALaterOneAndASkippedViewIsNot) {
  const BlockPtr certified = new_view(1, adopted);
  const BlockPtr skipped = backbone(2, {certified});
  const std::vector noadopts{noadopt(1, 2), noadopt(2, 2), noadopt(3, 2)};
  const BlockPtr third = backbone(3, noadopts, {skipped});
  give({certified, skipped});
  give(noadopts);
  EXPECT_TRUE(log_of(give({third})).empty());
  const auto commits = all<Commit>(give({new_view(1, certify(complete, third))}));
  ASSERT_EQ(commits.size(), 2U);
  EXPECT_EQ(std::pair(commits[0].view, commits[1].view), std::pair(View{1}, View{3}));
  EXPECT_EQ(commits[0].blocks, std::vector{first});
  EXPECT_EQ(commits[1].blocks,  // By depth, then author. The skipped block is an ordinary one.
            (std::vector{noadopts[0], noadopts[1], noadopts[2], certified, skipped, third}));
}

TEST_F(Fault, CommittedBlocksReplayedInAnyMessageChangeNothing) {
  Network network(keys);
  network.start();
  network.run_until_all_commit(5);
  const auto log = log_of(network.effects[0]);
  ASSERT_GT(log.size(), 15U);
  for (const BlockPtr& block : log) {
    Node& replayed_to = network.nodes[0];
    EXPECT_EQ(outline(replayed_to.receive(3, Announcement{block})), "");
    EXPECT_EQ(outline(replayed_to.receive(3, FetchReply{block})), "");
    if (block->kind != Block::Kind::backbone) continue;
    EXPECT_EQ(outline(replayed_to.receive(block->author, Proposal{block, block})), "");
    for (const NodeId voter : {1U, 2U, 3U}) {
      EXPECT_EQ(outline(replayed_to.receive(voter, vote(voter, ready, block))), "");
    }
  }
}

TEST_F(Fault, TheSameDagInAnyOrderGivesTheSameLogParentsFirst) {
  const BlockPtr parent = data(3);
  BlockPtr child = data(2, {parent});
  while (child->digest() > parent->digest()) child = data(2, {parent});
  auto twins = std::vector{data(1), data(1)};
  std::ranges::sort(twins, {}, &Block::digest);
  const BlockPtr proposal = backbone(1, {genesis}, {child, twins[0], twins[1]});
  const std::vector log{twins[0], twins[1], parent, child, proposal};

  auto arrivals = log;
  arrivals.push_back(new_view(1, certify(complete, proposal)));
  std::ranges::sort(arrivals);
  do {
    node = started(keys[0]);
    ASSERT_EQ(log_of(give(arrivals)), log);
  } while (std::next_permutation(arrivals.begin(), arrivals.end()));
}

std::vector<NodeConfig> every_form() {
  std::vector<NodeConfig> configs;
  for (const auto broadcast : {BroadcastForm::all_to_all, BroadcastForm::linear}) {
    for (const auto new_view : {NewViewForm::broadcast, NewViewForm::direct}) {
      configs.push_back({.broadcast = broadcast, .new_view = new_view});
    }
  }
  return configs;
}

TEST(Node, EveryFormCommitsEachPayloadOnceInOneOrder) {
  for (const NodeConfig& config : every_form()) {
    for (const std::uint32_t n : {1U, 2U, 3U, 4U}) {
      Network network(members(n), config);
      network.nodes[0].queue_payload(bytes("first"));
      network.nodes[0].queue_payload(bytes("second"));
      network.start();
      network.carry_out(n - 1, network.nodes[n - 1].send_data(bytes("data")));
      network.run_until_all_commit(9);
      const auto log = log_of(network.effects[0]);
      std::string queued;
      std::string at_once;
      for (const BlockPtr& block : log) {
        std::string& payloads = block->kind == Block::Kind::data ? at_once : queued;
        payloads.append(block->payload.begin(), block->payload.end());
      }
      EXPECT_EQ(queued, "firstsecond");
      EXPECT_EQ(at_once, "data");
      const auto other = log_of(network.effects[n - 1]);
      const auto [here, there] = std::ranges::mismatch(log, other);
      EXPECT_TRUE(here == log.end() || there == other.end());
    }
  }
}

TEST(Node, SendsDataWhileItsViewIsStuck) {
  Node node = started(members(4)[0]);
  node.timeout(1);
  const BlockPtr block = sent<Announcement>(node.send_data(bytes("a"))).at(0).block;
  EXPECT_EQ(block->kind, Block::Kind::data);
  EXPECT_EQ(block->payload, bytes("a"));
  EXPECT_EQ(std::pair(block->view, block->sequence), std::pair(View{1}, std::uint64_t{2}));
}

TEST(Node, TheNextLeadersNewViewBlockTravelsWithItsProposal) {  // E17
  Network network(members(4));
  network.start();
  network.run_until_all_commit(1);
  EXPECT_TRUE(sent<Announcement>(network.effects[2]).empty());
  const Proposal proposal = sent<Proposal>(network.effects[2]).at(0);
  ASSERT_NE(proposal.embedded, nullptr);
  EXPECT_EQ(proposal.block->justification, digests({proposal.embedded}));
  EXPECT_EQ(sent<Announcement>(network.effects[3]).size(), 1U);
}

TEST(Node, FollowsAnyLeaderSchedule) {
  const auto leader = [](View view) { return std::array{3U, 3U, 0U, 2U, 1U}[view % 5]; };
  for (NodeConfig config : every_form()) {
    config.leaders = {leader, 5};
    Network network(members(4), config);
    network.start();
    network.run_until_all_commit(7);
    for (View view = 1; view <= 7; ++view) {
      EXPECT_EQ(all<Commit>(network.effects[0]).at(view - 1).blocks.back()->author, leader(view));
    }
  }
}

TEST(Node, TheTimeoutIsTwelveDeltaOrFourteenOverLinearBbca) {  // E16
  const auto timeout = [](BroadcastForm form) {
    return all<SetTimer>(Node(members(4)[0], {.delta = 5, .broadcast = form}).start())
        .at(0)
        .duration;
  };
  EXPECT_EQ(timeout(BroadcastForm::all_to_all), 60U);
  EXPECT_EQ(timeout(BroadcastForm::linear), 70U);
}

TEST(Node, ACopyGoesOnAloneFromTheSameState) {
  for (const NodeConfig& config : every_form()) {
    auto original = std::make_unique<Network>(members(4), config);
    original->start();
    original->run_until_all_commit(2);
    Network same = *original;
    Network different = *original;
    original->run_until_all_commit(6);
    const auto log = digests(log_of(original->effects[0]));
    original.reset();
    different.nodes[1].queue_payload(bytes("a"));
    different.run_until_all_commit(6);
    same.run_until_all_commit(6);
    EXPECT_EQ(digests(log_of(same.effects[0])), log);
    EXPECT_NE(digests(log_of(different.effects[0])), log);
  }
}

TEST(Node, RefusesMisuseAndStaysUsable) {
  for (const NodeConfig& config : every_form()) {
    Node node(members(4)[0], config);
    EXPECT_THROW(node.receive(1, FetchRequest{}), std::logic_error);
    EXPECT_THROW(node.timeout(1), std::logic_error);
    EXPECT_THROW(node.send_data({}), std::logic_error);
    EXPECT_THROW(node.queue_payload(Bytes(max_payload_bytes + 1)), std::length_error);
    EXPECT_EQ(outline(node.start()), "enter 1");
    EXPECT_THROW(node.start(), std::logic_error);
    EXPECT_THROW(node.send_data(Bytes(max_payload_bytes + 1)), std::length_error);
    EXPECT_EQ(outline(node.send_data(Bytes(max_payload_bytes))), "deliver, send");
  }
}

TEST(Node, RefusesABadConfiguration) {
  const Identity& identity = members(4)[0];
  EXPECT_THROW(Node(identity, {.delta = 0}), std::invalid_argument);
  EXPECT_THROW(Node(identity, {.delta = ~Ticks{0} / 12 + 1}), std::invalid_argument);
  EXPECT_THROW(Node(identity, {.leaders = {[](View) { return 0U; }, 3}}), std::invalid_argument);
}

}  // namespace
}  // namespace bbca::test
