name: FIX
defaults:
  url: '{{ env.FIX_URL }}'
  version: FIX.4.4
  sender: CLIENT
  target: BROKER
  logon: { 553: ada, 554: '{{ secrets.FIX_PASSWORD }}' }

tasks:
  - id: an_order_is_accepted
    type: fix
    messages:
      - send: { 35: D, 11: '{{ uuid() }}', 55: ACME, 54: 1, 60: "{{ now('fix') }}", 38: 100, 40: 2, 44: 10.50 }
      - receive: { 35: 8, 39: 0, 44: 10.50 }
    expect:
      assert: ["body[0][37] != ''"]

  - id: the_parties_come_back
    type: fix
    dictionary: broker.xml
    messages:
      - send:
          MsgType: D
          ClOrdID: '{{ uuid() }}'
          NoPartyIDs:
            - { PartyID: ADA, PartyRole: 11, NoPartySubIDs: [{ PartySubID: 007 }] }
            - { PartyID: DESK, PartyRole: 1 }
          Symbol: ACME
      - receive: { MsgType: 8, NoPartyIDs: [{ PartyID: ADA }, { PartyID: DESK }] }
    expect:
      assert: ["body[0].NoPartyIDs[0].NoPartySubIDs[0].PartySubID == '007'"]

  - id: an_unknown_symbol_is_rejected
    type: fix
    messages:
      - send: { 35: D, 11: '{{ uuid() }}', 55: UNKNOWN }
      - receive: { 35: 3, 371: 55 }
