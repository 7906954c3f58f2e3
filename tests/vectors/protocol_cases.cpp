// Messages, certificates, blocks and DAGs.
#include <functional>
#include <map>

#include "../helpers.hpp"
#include "cases.hpp"
#include "fields.hpp"

namespace bbca::vectors {
namespace {

using test::adopt;
using test::bytes;
using test::complete;
using test::echo;
using test::ready;

// Some valid blocks of every kind, for the cases to build on.
struct Stock : test::Forge {
  Stock() : Forge(vectors::keys().members) {}

  Certificate signed_for(Certificate::Kind kind, View view, const Bytes& value) const {
    return certify(kind, bid(view), value, keys);
  }
  Certificate signed_for(Certificate::Kind kind, const BlockPtr& block) const {
    return signed_for(kind, block->view, as_value(block->digest()));
  }

  BlockPtr data1 = edited(data(2, {genesis}), [](auto& block) { block.payload = bytes("hi"); });
  BlockPtr b1 = backbone(1, {genesis}, {genesis});
  BlockPtr completed1 = new_view(2, signed_for(complete, b1));
  BlockPtr adopted1 = new_view(3, signed_for(adopt, b1));
  std::vector<BlockPtr> noadopts1{noadopt(1, 1), noadopt(2, 1), noadopt(3, 1)};
  BlockPtr b2 = backbone(2, {completed1}, {data1, b1});
  BlockPtr adopted2 = new_view(3, signed_for(adopt, b2));
};

Json committee_keys(std::uint32_t nodes = 4) { return hex_list(keys(nodes).committee.keys()); }

// Labelled blocks, and the commits of a node that delivers them.
class DagCase : public Stock {
 public:
  BlockPtr add(const std::string& label, const BlockPtr& block) {
    std::size_t depth = 1;
    for (const Digest& parent : block->parents()) depth = std::max(depth, depths_[parent] + 1);
    depths_[block->digest()] = depth;
    blocks_.push_back({{"label", label},
                       {"digest", hex(block->digest())},
                       {"depth", depth},
                       {"block", wire(Announcement{block})}});
    for (const Commit& commit : test::all<Commit>(node_.receive(1, FetchReply{block}))) {
      commits_.push_back(
          {{"view", commit.view}, {"blocks", hex_list(test::digests(commit.blocks))}});
    }
    return block;
  }

  BlockPtr propose(View view, const std::vector<BlockPtr>& justification,
                   const std::vector<BlockPtr>& references = {}) {
    return add("B" + std::to_string(view), backbone(view, justification, references));
  }

  BlockPtr prove(Certificate::Kind kind, const BlockPtr& block) {
    return add((kind == adopt ? "adopt " : "complete ") + std::to_string(block->view),
               new_view(1, signed_for(kind, block)));
  }

  // The last of the three has the references.
  std::vector<BlockPtr> skip(View view, const std::vector<BlockPtr>& references = {}) {
    const auto label = "noadopt " + std::to_string(view) + " by n";
    const auto refer = [&](auto& block) { block.references = test::digests(references); };
    return {add(label + "1", noadopt(1, view)), add(label + "2", noadopt(2, view)),
            add(label + "3", edited(noadopt(3, view), refer))};
  }

  Json finish(const char* name) const {
    return {{"name", name}, {"blocks", blocks_}, {"commits", commits_}};
  }

 private:
  Node node_ = test::started(keys[0]);
  std::map<Digest, std::size_t> depths_;
  Json blocks_;
  Json commits_ = Json::array();
};

}  // namespace

Json messages() {
  Stock s;
  Json cases;
  const auto accept = [&](const char* name, const Message& message) {
    cases.push_back({{"name", name},
                     {"bytes", wire(message)},
                     {"reason", valid},
                     {"message", std::visit(Fields(), message)}});
  };
  const Init init{{2, 7}, bytes("hi")};
  const Vote vote = make_vote(s.keys[0], echo, init.bid, init.value);
  const Certificate certificate = s.signed_for(adopt, s.b1);
  accept("Init", init);
  accept("Init with the empty value, and no member as sender", Init{{UINT32_MAX, 0}, {}});
  accept("ECHO", vote);
  accept("READY", s.vote(3, ready, s.b1));
  accept("an adopt certificate", certificate);
  accept("a complete certificate with no votes", Certificate{complete, {1, 1}, {}, {}});
  accept("Proposal for view 1", Proposal{s.b1, nullptr});
  accept("Proposal with an embedded block", Proposal{s.b2, s.completed1});
  accept("Announcement of a data block", Announcement{s.data1});
  accept("Announcement of a noadopt block", Announcement{s.noadopts1[0]});
  accept("FetchRequest", FetchRequest{s.b2->digest()});
  accept("FetchReply", FetchReply{s.adopted1});
  accept("FetchReply with genesis", FetchReply{s.genesis});
  accept("NewView with genesis", NewView{3, nullptr});
  accept("NewView with a certificate", NewView{3, std::make_shared<Certificate>(certificate)});
  accept("Wish for a certificate", Wish{Wish::Reason::certificate, 0x010203040506});
  accept("Wish for a timeout", Wish{Wish::Reason::timeout, 5});

  const auto add = [&](const char* name, const std::string& text, const Json& reason,
                       std::size_t zeros = 0) {
    cases.push_back({{"name", name}, {"bytes", text}, {"reason", reason}});
    if (zeros > 0) cases.back()["zeros"] = zeros;
  };
  const auto with = [](const Message& message, std::size_t offset, const std::string& patch) {
    return wire(message).replace(2 * offset, patch.size(), patch);
  };
  const auto first = [](const Message& message, std::size_t size) {
    return wire(message).substr(0, 2 * size);
  };
  const Announcement bare{s.data(2)};  // Its lists start at byte 23, and its options at byte 31.
  const std::string to_value = first(init, 14);
  const std::string to_votes = first(Certificate{}, 19);
  add("the largest value", to_value + "00100000", valid, max_payload_bytes);
  add("the most votes", to_votes + "00001000", valid, 68 * max_committee_size);
  add("the most references", first(bare, 23) + "00001001", valid, 32 * 4097 + 74);
  add("a value too long", to_value + "00100001", "too-large", max_payload_bytes + 1);
  add("a length of 2^32-1, and nothing after it", to_value + "ffffffff", "too-large");
  add("too many votes", to_votes + "00001001", "too-large");
  add("too many references", first(bare, 23) + "00001002", "too-large");
  add("too long a justification", first(bare, 27) + "00001002", "too-large");
  add("a payload too long", first(bare, 33) + "00100001", "too-large");
  add("over 4 MiB, before all else", "02", "too-large", max_message_bytes);
  add("exactly 4 MiB is read", "02", "unknown-version", max_message_bytes - 1);
  add("nothing", "", "truncated");
  add("the version alone", "01", "truncated");
  add("cut inside an integer", first(init, 9), "truncated");
  add("cut inside a value", first(init, 19), "truncated");
  add("cut inside a signature", first(vote, encode(vote).size() - 1), "truncated");
  add("a vote fewer than counted", with(certificate, 51, "00000004"), "truncated");
  add("version 0", with(init, 0, "00"), "unknown-version");
  add("version 2, alone", "02", "unknown-version");
  add("tag 0", with(init, 1, "00"), "unknown-tag");
  add("tag 10", with(init, 1, "0a"), "unknown-tag");
  add("a vote of kind 0", with(vote, 2, "00"), "unknown-tag");
  add("a vote of kind 3, and nothing after it", "010203", "unknown-tag");
  add("a certificate of kind 3", with(certificate, 2, "03"), "unknown-tag");
  add("a block of kind 4", with(bare, 2, "04"), "unknown-tag");
  add("an option that starts with 2, in place of 0", with(bare, 31, "02"), "unknown-tag");
  add("an option that starts with 2, and then a certificate",
      with(Announcement{s.completed1}, 31, "02"), "unknown-tag");
  add("a wish with reason 3", with(Wish{}, 2, "03"), "unknown-tag");
  add("a byte after an Init", wire(init) + "00", "trailing-bytes");
  add("a byte after a block", wire(bare) + "00", "trailing-bytes");
  return {{"cases", cases}};
}

Json certificates() {
  Json cases;
  const auto add = [&](const char* name, const Certificate& certificate, const Json& reason,
                       std::uint32_t nodes = 4) {
    cases.push_back({{"name", name},
                     {"keys", committee_keys(nodes)},
                     {"certificate", wire(certificate)},
                     {"reason", reason}});
  };
  // A signer that is no member borrows a member's signature.
  const auto by = [](const std::vector<NodeId>& signers, std::uint32_t nodes = 4) {
    Certificate made{adopt, {1, 1}, bytes("hi"), {}};
    for (const NodeId signer : signers) {
      const Identity& key = keys(nodes).members[signer % nodes];
      made.votes.push_back({signer, make_vote(key, echo, made.bid, made.value).signature});
    }
    return made;
  };
  const auto changed = [&](const auto& change) {
    Certificate made = by({0, 1, 2, 3});
    change(made);
    return made;
  };
  add("adopt", by({0, 1, 3}), valid);
  add("complete", Stock().signed_for(complete, 1, bytes("hi")), valid);
  add("more than a quorum", by({0, 1, 2, 3}), valid);
  add("n = 1", by({0}, 1), valid, 1);
  add("n = 5, four votes", by({0, 1, 2, 4}, 5), valid, 5);
  add("n = 5, 2f+1 votes", by({0, 1, 2}, 5), "no-quorum", 5);
  add("no votes", by({}), "no-quorum");
  add("one short", by({0, 1}), "no-quorum");
  add("one short, with an outsider", by({0, 4}), "no-quorum");
  add("descending", by({2, 1, 0}), "unordered-signers");
  add("signed by A, B, A", by({0, 1, 0}), "unordered-signers");
  add("signed by A, A, and too few", by({0, 0}), "unordered-signers");
  add("signer n", by({0, 1, 4}), "unknown-node");
  add("signer 2^32-1 after a quorum", by({0, 1, 2, UINT32_MAX}), "unknown-node");
  add("a bad signature after a quorum", changed([](auto& c) { c.votes[3].signature[0] ^= 1U; }),
      "bad-signature");
  add("ECHOs as READYs", changed([](auto& c) { c.kind = complete; }), "bad-signature");
  add("another view", changed([](auto& c) { c.bid.view = 100; }), "bad-signature");
  add("another sender", changed([](auto& c) { c.bid.sender = 2; }), "bad-signature");
  add("another value", changed([](auto& c) { c.value.push_back(0); }), "bad-signature");
  add("signed in another committee", by({0, 1, 2}, 5), "bad-signature");
  return {{"cases", cases}};
}

Json blocks() {
  Stock s;
  const std::vector<BlockPtr>& no = s.noadopts1;
  const BlockPtr again = s.noadopt(1, 1);
  const std::vector<BlockPtr> known{s.data1, s.b1,  s.completed1, s.adopted1, no[0],
                                    no[1],   no[2], again,        s.b2,       s.adopted2};
  Json delivered;
  for (const BlockPtr& block : known) delivered.push_back(wire(Announcement{block}));
  Json cases;
  const auto add = [&](const char* name, const BlockPtr& block, const Json& reason) {
    cases.push_back({{"name", name},
                     {"block", wire(Announcement{block})},
                     {"digest", hex(block->digest())},
                     {"reason", reason}});
  };
  const auto edit = [&](const char* name, const BlockPtr& block, const Json& reason,
                        const std::function<void(BlockContent&)>& change) {
    add(name, s.edited(block, change), reason);
  };
  const auto in_view_1 = [&](const Bytes& value) {
    return s.new_view(1, s.signed_for(adopt, 1, value));
  };
  const BlockPtr data = s.data(1, {s.data1, s.b1});
  const BlockPtr carrier = in_view_1(as_value(s.b1->digest()));
  const Signature noadopt = *no[0]->noadopt;

  add("data", data, valid);
  add("data with no references, in a far view", s.data(1, {}, 1'000'000), valid);
  add("n+1 references", s.data(1, {known.begin(), known.begin() + 5}), valid);
  edit("an equivocation", s.data1, valid, [](auto& b) { b.payload.clear(); });
  add("new-view with a certificate", carrier, valid);
  add("new-view with a noadopt", s.noadopt(2, 2), valid);
  add("justified by genesis", s.backbone(1, {s.genesis}), valid);
  add("justified by a complete certificate", s.backbone(2, {s.completed1}), valid);
  add("justified by an adopt certificate", s.backbone(2, {s.adopted1}), valid);
  add("justified by noadopts", s.backbone(2, no), valid);
  add("justified by noadopts in another order, one author twice",
      s.backbone(2, {no[2], again, no[1], no[0]}), valid);

  edit("author n", data, "unknown-node", [](auto& b) { b.author = 4; });
  const char* reason = "malformed-block";
  edit("view 0", data, reason, [](auto& b) { b.view = 0; });
  edit("sequence 0", data, reason, [](auto& b) { b.sequence = 0; });
  edit("data with a noadopt", data, reason, [&](auto& b) { b.noadopt = noadopt; });
  edit("data with a justification", data, reason, [](auto& b) { b.justification = b.references; });
  edit("new-view with neither", carrier, reason, [](auto& b) { b.certificate.reset(); });
  edit("new-view with both", carrier, reason, [&](auto& b) { b.noadopt = noadopt; });
  edit("backbone with a certificate", s.b2, reason,
       [&](auto& b) { b.certificate = carrier->certificate; });
  add("backbone with no justification", s.backbone(2, {}), reason);
  reason = "bad-references";
  edit("descending references", data, reason, [](auto& b) { std::ranges::reverse(b.references); });
  add("a reference twice", s.data(1, {s.b1, s.b1}), reason);
  add("n+2 references", s.data(1, {known.begin(), known.begin() + 6}), reason);
  add("a justification of n+1", s.backbone(2, {no[0], no[1], no[2], again, again}), reason);
  edit("not by the leader, and badly signed", s.b2, "not-the-leader",
       [](auto& b) { b.author = 3; });
  edit("signed by another member", data, "bad-signature", [](auto& b) { b.author = 2; });
  edit("a noadopt for another view", no[0], "bad-signature", [](auto& b) { b.view = 5; });
  edit("another member's noadopt", no[1], "bad-signature", [&](auto& b) { b.noadopt = noadopt; });
  edit("a certificate for another view", carrier, "wrong-instance", [](auto& b) { b.view = 5; });
  add("a certificate with another sender",
      s.new_view(1, Stock::certify(adopt, {2, 1}, as_value(s.b1->digest()), s.keys)),
      "wrong-instance");
  add("a certificate for no digest", in_view_1(bytes("hi")), "invalid-value");
  edit("a certificate out of order", carrier, "unordered-signers",
       [](auto& b) { std::ranges::reverse(b.certificate->votes); });
  add("an unsigned certificate for genesis in view 7",
      s.new_view(1, {complete, Stock::bid(7), as_value(s.genesis->digest()), {}}), "no-quorum");
  edit("a certificate with an outsider", carrier, "unknown-node",
       [](auto& b) { b.certificate->votes.back().signer = 4; });
  edit("ECHOs as READYs", carrier, "bad-signature",
       [](auto& b) { b.certificate->kind = complete; });
  reason = "bad-justification";
  add("genesis for view 2", s.backbone(2, {s.genesis}), reason);
  add("a stale certificate", s.backbone(3, {s.completed1}), reason);
  add("stale noadopts", s.backbone(3, no), reason);
  add("one noadopt short", s.backbone(2, {no[0], no[1]}), reason);
  add("q noadopts by fewer authors", s.backbone(2, {no[0], again, no[1]}), reason);
  add("two certificates", s.backbone(2, {s.completed1, s.adopted1}), reason);
  add("q noadopts and a certificate", s.backbone(2, {no[0], no[1], no[2], s.adopted1}), reason);
  add("q noadopts and a data block", s.backbone(2, {no[0], no[1], no[2], s.data1}), reason);
  add("justified by the backbone block before", s.backbone(2, {s.b1}), reason);
  reason = "wrong-certified-block";
  add("a certificate for a data block", in_view_1(as_value(s.data1->digest())), reason);
  add("a certificate for another view's block", in_view_1(as_value(s.b2->digest())), reason);
  reason = "certified-too-high";
  add("its own view is certified in its history", s.backbone(2, no, {s.adopted2}), reason);
  add("a later view is certified in its history", s.backbone(1, {s.genesis}, {s.adopted2}), reason);
  return {{"keys", committee_keys()}, {"delivered", delivered}, {"cases", cases}};
}

Json refusals() {
  Stock s;
  Json cases;
  const char* protocol = "broadcast";
  const auto add = [&](const char* name, const std::vector<std::pair<NodeId, Message>>& messages,
                       const char* reason) {
    Json received;
    for (const auto& [from, each] : messages)
      received.push_back({{"from", from}, {"message", wire(each)}});
    cases.push_back(
        {{"name", name}, {"protocol", protocol}, {"received", received}, {"reason", reason}});
  };
  const InstanceId bid{1, 1};
  const Bytes a = bytes("a");
  add("INIT for another view", {{1, Init{{1, 2}, a}}}, "wrong-instance");
  add("INIT from another member", {{2, Init{bid, a}}}, "not-the-sender");
  add("INIT of a value that fails P", {{1, Init{bid, bytes("z")}}}, "invalid-value");
  add("another member's ECHO", {{2, make_vote(s.keys[3], echo, bid, a)}}, "bad-signature");
  add("a READY from another committee", {{2, make_vote(keys().elsewhere[2], ready, bid, a)}},
      "bad-signature");
  add("a relayed certificate", {{1, s.signed_for(complete, 1, a)}}, "unexpected-message");
  add("a block", {{2, Announcement{s.data1}}}, "unexpected-message");

  protocol = "linear";
  add("a certificate from another member", {{2, s.signed_for(adopt, 1, a)}}, "not-the-sender");
  add("a certificate with no votes", {{1, Certificate{complete, bid, a, {}}}}, "no-quorum");
  add("a vote, though this is not the sender", {{2, make_vote(s.keys[2], echo, bid, a)}},
      "unexpected-message");

  protocol = "chain";
  const auto vote = [&](InstanceId instance, const Digest& digest) {
    return std::pair<NodeId, Message>(2, make_vote(s.keys[2], echo, instance, as_value(digest)));
  };
  add("a bare INIT", {{1, Init{bid, as_value(s.b1->digest())}}}, "unexpected-message");
  add("a wish", {{1, Wish{Wish::Reason::timeout, 1}}}, "unexpected-message");
  add("a proposal passed on by another member", {{2, Proposal{s.b1, nullptr}}}, "not-the-sender");
  add("a vote in view 0", {vote({0, 0}, s.genesis->digest())}, "wrong-instance");
  add("a vote in an instance of no leader", {vote({2, 1}, s.b1->digest())}, "wrong-instance");
  add("a vote for no digest", {{2, make_vote(s.keys[2], echo, bid, a)}}, "invalid-value");
  add("a vote for a data block", {{2, Announcement{s.data1}}, vote(bid, s.data1->digest())},
      "invalid-value");
  add("a fetch reply before its parent", {{2, FetchReply{s.adopted1}}}, "missing-ancestor");
  add("held votes in n+1 views",
      {vote({1, 1}, {}), vote({2, 2}, {}), vote({3, 3}, {}), vote({0, 4}, {}), vote({1, 5}, {})},
      "evicted");

  protocol = "chain-direct";
  add("a proposal that skips a view that is not abandoned",
      {{2, Proposal{s.backbone(2, {s.genesis}), nullptr}}}, "locked");
  add("a NewView for another leader", {{2, NewView{1, nullptr}}}, "not-the-leader");
  add("a NewView with a later certificate",
      {{2, NewView{3, std::make_shared<Certificate>(s.signed_for(adopt, 4, as_value({})))}}},
      "certified-too-high");
  return {{"keys", committee_keys()}, {"cases", cases}};
}

Json dags() {
  Json cases;
  const auto add = [&](const char* name, const std::function<void(DagCase&)>& build) {
    DagCase dag;
    build(dag);
    cases.push_back(dag.finish(name));
  };
  add("an adopt certificate commits nothing",
      [](DagCase& d) { d.prove(adopt, d.propose(1, {d.genesis})); });
  add("two views complete; a block that nothing references is left out", [](DagCase& d) {
    d.add("left out", d.data(3));
    const auto first = d.prove(complete, d.propose(1, {d.genesis}, {d.add("early", d.data1)}));
    d.prove(complete, d.propose(2, {first}, {d.data1, d.add("late", d.data(3, {d.data1}))}));
  });
  add("adopted blocks are committed by a later view, each on its own", [](DagCase& d) {
    const auto first = d.prove(adopt, d.propose(1, {d.genesis}));
    d.prove(complete, d.propose(3, {d.prove(adopt, d.propose(2, {first}))}));
  });
  add("two views are skipped; one's backbone block is ordered like any other", [](DagCase& d) {
    const auto first = d.prove(complete, d.propose(1, {d.genesis}));
    const auto second = d.propose(2, {first});
    d.prove(complete, d.propose(4, d.skip(3, {second})));
  });
  add("the parent's certificate is deep in the history of a noadopt", [](DagCase& d) {
    const auto first = d.prove(adopt, d.propose(1, {d.genesis}));
    d.prove(complete, d.propose(3, d.skip(2, {d.add("between", d.data(2, {first}))})));
  });
  add("a certificate outside the history does not save its view", [](DagCase& d) {
    d.prove(adopt, d.propose(1, {d.genesis}));
    d.prove(complete, d.propose(2, d.skip(1)));
  });
  add("the leader equivocates, and both blocks are committed", [](DagCase& d) {
    const auto other = d.add("the other B1", d.backbone(1, {d.genesis}));
    const auto first = d.prove(complete, d.propose(1, {d.genesis}));
    d.prove(complete, d.propose(2, {first}, {other}));
  });
  add("depth comes before author, and author before digest", [](DagCase& d) {
    const auto root = d.add("root by n3", d.data(3));
    const auto sibling = d.data(2, {root});
    std::vector<BlockPtr> siblings;
    for (const std::string name : {"a", "b", "c", "d"}) {
      const auto fill = [&](auto& block) { block.payload = bytes(name); };
      siblings.push_back(d.add("sibling " + name + " by n2", d.edited(sibling, fill)));
    }
    const auto join = d.add("join by n1", d.data(1, siblings));
    const auto shallow = d.add("shallow by n1", d.data(1, {root}, 9));
    const auto lone = d.add("lone by n2", d.data(2, {d.genesis}));
    d.prove(complete, d.propose(1, {d.genesis}, {join, shallow, lone, root}));
  });
  return {{"keys", committee_keys()}, {"cases", cases}};
}

}  // namespace bbca::vectors
