// A broker on QuickFIX, which does all of the session's work. Usage: acceptor SETTINGS [tls]
#include <arpa/inet.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <quickfix/Application.h>
#include <quickfix/MessageStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketAcceptor.h>
#include <quickfix/ThreadedSSLSocketAcceptor.h>

// QuickFIX 1.15 has no setting for the address, and would listen on every interface.
extern "C" int bind(int socket, const sockaddr* address, socklen_t length) noexcept {
  if (address->sa_family != AF_INET) return syscall(SYS_bind, socket, address, length);
  sockaddr_in loopback = *reinterpret_cast<const sockaddr_in*>(address);
  loopback.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  return syscall(SYS_bind, socket, &loopback, sizeof loopback);
}

class Broker : public FIX::NullApplication {
  void fromAdmin(const FIX::Message& message, const FIX::SessionID&) throw(
      FIX::FieldNotFound, FIX::IncorrectDataFormat, FIX::IncorrectTagValue, FIX::RejectLogon) override {
    if (message.isSetField(554) && message.getField(554) != "open-sesame") throw FIX::RejectLogon("wrong password");
  }

  void fromApp(const FIX::Message& order, const FIX::SessionID& id) throw(
      FIX::FieldNotFound, FIX::IncorrectDataFormat, FIX::IncorrectTagValue, FIX::UnsupportedMessageType) override {
    if (order.getHeader().getField(35) != "D") throw FIX::UnsupportedMessageType();
    FIX::Session* session = FIX::Session::lookupSession(id);
    const std::string symbol = order.getField(55);
    if (symbol == "UNKNOWN") throw FIX::IncorrectTagValue(55);
    // Leaves a gap in its own numbers, or takes the order as not yet seen.
    if (symbol == "SKIP") session->setNextSenderMsgSeqNum(session->getExpectedSenderNum() + 3);
    if (symbol == "FORGET" && !order.getHeader().isSetField(43)) {
      session->setNextTargetMsgSeqNum(session->getExpectedTargetNum() - 1);
      return;
    }

    FIX::Message report;
    report.getHeader().setField(35, "8");
    report.setField(37, "order-" + order.getField(11));
    report.setField(39, "0");
    for (int tag : {11, 38, 44, 54, 55, 58, 354, 355}) {
      if (order.isSetField(tag)) report.setField(tag, order.getField(tag));
    }
    for (size_t index = 1; index <= order.groupCount(453); index++) {
      report.FieldMap::addGroup(453, order.getGroupRef(index, 453));
    }
    session->send(report);
  }
};

int main(int count, char** arguments) {
  FIX::SessionSettings settings(arguments[1]);
  Broker broker;
  FIX::MemoryStoreFactory store;
  if (count > 2) (new FIX::ThreadedSSLSocketAcceptor(broker, store, settings))->start();
  else (new FIX::SocketAcceptor(broker, store, settings))->start();
  while (true) pause();
}
