# Runs a domain's lifecycle and a transfer with Net::EPP, an independent client. Prints the results as JSON, and dies
# if a command is refused.
use strict;
use warnings;
use JSON::PP;
use Net::EPP::Simple;

my ($port, $ca_file) = @ARGV;
my ($name, $host, $holder) = ('perl.test', 'ns1.perl.test', 'perl-holder');
my %seen;

sub must { $_[0] // die "refused at line @{[(caller)[2]]}: $Net::EPP::Simple::Code $Net::EPP::Simple::Error\n" }

sub log_in {
  my %address = (host => '127.0.0.1', port => $port, verify => 1, ca_file => $ca_file);
  return must(Net::EPP::Simple->new(%address, user => $_[0], pass => "pass-$_[0]", timeout => 30, load_config => 0));
}

sub take_notice {
  my ($client) = @_;
  my $message = must($client->request(Net::EPP::Frame::Command::Poll::Req->new));
  my $ack = Net::EPP::Frame::Command::Poll::Ack->new;
  $ack->setMsgID($message->getElementsByLocalName('msgQ')->shift->getAttribute('id'));
  must($client->request($ack));
  return $message->getElementsByLocalName('trStatus')->shift->textContent;
}

my ($losing, $gaining) = (log_in('reg-a'), log_in('reg-b'));

my $addr = { street => ['1 Quay'], city => 'Leith', sp => '', pc => '01234', cc => 'GB' };
must($losing->create_contact({
  id => $holder, postalInfo => { int => { name => 'Ada Holder', org => 'R&D', addr => $addr } },
  voice => '+44.1315550100', fax => '', email => 'ada@example.net', authInfo => 'holder-code',
}));
push @{ $seen{available} }, must($losing->check_domain($name));
must($losing->create_domain({
  name => $name, period => 2, registrant => $holder, contacts => { tech => $holder }, authInfo => 'first-code',
}));
push @{ $seen{available} }, must($losing->check_domain($name));
must($losing->create_host({ name => $host, addrs => [{ ip => '192.0.2.1', version => 'v4' }] }));
must($losing->update_domain({ name => $name, add => { ns => [$host] }, chg => { authInfo => 'second-code' } }));
$seen{created} = must($losing->domain_info($name, undef, 1));
must($losing->renew_domain({ name => $name, cur_exp_date => substr($seen{created}{exDate}, 0, 10), period => 1 }));

$gaining->domain_transfer_request($name, 'first-code', 1);
$seen{staleCode} = $Net::EPP::Simple::Code;
$seen{requested} = must($gaining->domain_transfer_request($name, 'second-code', 1));
push @{ $seen{notices} }, take_notice($losing);
must($losing->domain_transfer_approve($name));
push @{ $seen{notices} }, take_notice($gaining);
$seen{moved} = must($gaining->domain_info($name));

must($gaining->update_domain({ name => $name, rem => { ns => [$host] } }));
must($gaining->delete_host($host));
must($gaining->delete_domain($name));
must($losing->delete_contact($holder));
push @{ $seen{available} }, must($losing->check_domain($name));
must($_->logout) for $losing, $gaining;

print encode_json(\%seen);
