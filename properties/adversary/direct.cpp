// Attacks on what only the simplified chain has: wishes, new-view messages and locks.
#include "adversary/adversary.hpp"

namespace bbca::check {

// What a faulty node says beside its blocks and votes. A claim costs it nothing, so it makes one
// whether or not it could make the certificate.
void Adversary::add_direct_messages(Volley& volley, const Aim& aim) const {
  const moves::Attack& attack = aim.attack;
  const auto say = [&](const Message& message) {
    for (const NodeId attacker : aim.attackers) add(volley, attacker, message);
  };
  if (attack.send == Forgery::noadopt) {
    say(Wish{Wish::Reason::timeout, aim.view});
    if (attack.skip) say(NewView{aim.view, nullptr});
  } else if (attack.send == Forgery::future_votes) {
    say(Wish{Wish::Reason::certificate, aim.view + attack.count});
    say(Wish{Wish::Reason::timeout, aim.view + attack.count});
    for (View ahead = 0; ahead < attack.count; ++ahead) say(NewView{aim.view + ahead, nullptr});
  } else if (attack.send == Forgery::adopt || attack.send == Forgery::complete) {
    say(Wish{Wish::Reason::certificate, aim.view});
    if (const auto* relayed = std::get_if<Certificate>(volley.front().message.get())) {
      const View left = attack.flaw == Flaw::too_high ? aim.view - 1 : aim.view;
      say(NewView{left, std::make_shared<const Certificate>(*relayed)});
    }
  }
}

// A proposal may name any certificate as its parent. To skip is to pass over the highest.
std::vector<BlockPtr> Adversary::justify_directly(View view, const moves::Attack& attack) {
  const bool stale = attack.flaw == Flaw::stale;
  std::size_t to_pass = stale ? 1 + attack.value.value_or(0) % 3 : attack.skip ? 1 : 0;
  View parent = view - 1;
  std::optional<Certificate> adopted;
  for (; parent > 0; --parent) {
    adopted = any_certificate(Certificate::Kind::adopt, parent);
    if (adopted && to_pass-- == 0) break;
  }
  // Nobody echoes such a proposal before its view, so mostly it is kept until then.
  if (parent + 1 < view && view > evidence_.frontier() && !stale) return {};
  return {parent == 0 ? evidence_.genesis().block : carrier_of(*adopted)};
}

}  // namespace bbca::check
